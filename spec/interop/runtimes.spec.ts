import { X509Certificate } from 'node:crypto';
import { rootCertificates } from 'node:tls';
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { execute, ROOT } from '../support/helpers.js';
import { workshop } from '../support/programs.js';

// The programs come from `npm ci --prefix spec/runtimes`.
const program = (...parts) => join(ROOT, 'spec/runtimes/node_modules', ...parts);
const { folder, write } = workshop();
const env = { ...process.env, HOME: folder, DENO_NO_UPDATE_CHECK: '1', DO_NOT_TRACK: '1', NO_COLOR: '1' };
cpSync(join(ROOT, 'dist/esm'), folder, { recursive: true, filter: (path) => !path.endsWith('.d.ts') });
cpSync(join(ROOT, 'spec/runtimes/checks.js'), join(folder, 'checks.js'));
const IMPORTS = "import * as redder from './index.js'; import { check } from './checks.js';";
write({
  'package.json': '{ "type": "module" }',
  'main.js': `${IMPORTS} console.log(JSON.stringify(await check(redder)));`,
});

const SHORT = '301d060388370131070c01610c02c3a9170d3730303130313030303030305a';
const LONG = `30830114d30c82012c${'d18ff09f9880'.repeat(50)}1363${'61'.repeat(99)}1e820190${'4e2d'.repeat(200)}023301${'00'.repeat(50)}0483011170${'07'.repeat(70_000)}`;

function expectSound(output, shares) {
  const { encodings, loses, buffersLose, ...rest } = JSON.parse(output);
  expect(encodings.map((each, index) => each === (index < 2 ? SHORT : LONG))).toEqual([true, true, true, true]);
  expect(rest).toEqual({ dumps: true, refusal: 'INVALID_VALUE', shares, losesUnshared: [] });
  expect(buffersLose).toEqual(expect.arrayContaining(loses));
  return loses;
}

const DENO = ['run', '--no-remote', '--no-config', '--no-lock'];
test.each([
  ['Node 22', [program('node-22/bin/node')], true, ['buffer.transfer()', 'byte stream']],
  ['Node 24.10', [program('node-24.10/bin/node')], true, ['buffer.transfer()', 'byte stream']],
  ['Node 26', [program('node-lts/bin/node')], true, []],
  ['Bun 1.3', [program('bun-1.3/bin/bun'), '--no-install'], false, []],
  ['Bun 1.5', [program('bun-1.5/bin/bun'), '--no-install'], false, []],
  ['Deno 2.5', [program('deno-2.5/deno'), ...DENO], false, []],
  ['Deno 2.9', [program('deno-2.9/deno'), ...DENO], true, []],
])('%s', (_, [command, ...args], shares, loses) => {
  expect(expectSound(execute(command, [...args, 'main.js'], { cwd: folder, env }), shares)).toEqual(loses);
});

test('this Node', () => {
  expectSound(execute(process.execPath, ['main.js'], { cwd: folder }), true);
});

test.each([
  ['2024-01-01', []],
  ['2025-06-01', ['nodejs_compat']],
  ['2026-12-01', []],
])('workerd as of %s, after a type was used at start-up', async (date, flags) => {
  const modules = ['worker.js', 'index.js', 'core.js', 'checks.js'].map(
    (name) => `(name = "${name}", esModule = embed "${name}")`,
  );
  write({
    'worker.js': `${IMPORTS} redder.t.sequenceOf(redder.t.null()).preencode([]);
      export default { fetch: async () => Response.json(await check(redder)) };`,
    'config.capnp': `using Workerd = import "/workerd/workerd.capnp";
      const config :Workerd.Config = (
        services = [(name = "main", worker = (modules = [${modules}], compatibilityDate = "${date}", compatibilityFlags = ${JSON.stringify(flags)}))],
        sockets = [(name = "http", address = "127.0.0.1:0", http = (), service = "main")]);`,
  });
  const server = spawn(program('workerd/bin/workerd'), ['serve', 'config.capnp', '--control-fd=3'], {
    cwd: folder,
    env,
    stdio: ['ignore', 'inherit', 'inherit', 'pipe'],
  });
  try {
    const [line] = await Promise.race([once(server.stdio[3], 'data'), once(server, 'exit')]);
    const response = await fetch(`http://127.0.0.1:${JSON.parse(line).port}/`);
    expect(expectSound(await response.text(), false)).toEqual([]);
  } finally {
    server.kill('SIGKILL');
  }
});

const CHROMIUM_FLAGS = [
  ...'--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-component-update --disable-sync'.split(
    ' ',
  ),
  '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
  '--virtual-time-budget=10000',
  `--user-data-dir=${join(folder, 'profile')}`,
  // Chromium will not start its sandbox as root.
  ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
];

/** The text that a script leaves in the body of a page. */
async function inChromium(script, policy) {
  write({
    'page.js': script,
    'page.html': '<!doctype html><script type="module" src="/page.js"></script><body>not run</body>',
  });
  const server = createServer(({ url }, response) => {
    const type = url.endsWith('.js') ? 'text/javascript' : 'text/html';
    response.writeHead(200, { 'content-type': `${type}; charset=utf-8`, 'content-security-policy': policy });
    response.end(/\.(js|html)$/.test(url) ? readFileSync(join(folder, url)) : '');
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  try {
    const args = [...CHROMIUM_FLAGS, '--dump-dom', `http://127.0.0.1:${server.address().port}/page.html`];
    return /<body>(.*)<\/body>/.exec((await promisify(execFile)('chromium', args, { timeout: 120_000 })).stdout)[1];
  } finally {
    server.close();
  }
}

test.each(["default-src 'self'", "default-src 'self' 'unsafe-eval'"])('Chromium under %s', async (policy) => {
  const output = await inChromium(
    `${IMPORTS} document.body.textContent = JSON.stringify(await check(redder));`,
    policy,
  );
  expect(expectSound(output, false)).toEqual([]);
});

test('redder/pki/schemas in Chromium', async () => {
  const [pem] = rootCertificates;
  const { raw, serialNumber } = new X509Certificate(pem);
  const script = `
    import { Certificate, ecdsaSignatureToDer, ecdsaSignatureToRaw, findExtension, formatName, parseName } from './pki/schemas/index.js';
    const value = Certificate.decode(Uint8Array.of(${raw.join()}));
    const pair = Uint8Array.from({ length: 64 }, (_, index) => 255 - index);
    document.body.textContent = [
      Certificate.encode(value).join() === '${raw.join()}',
      value.tbsCertificate.serialNumber,
      findExtension(value.tbsCertificate.extensions, 'basicConstraints').cA,
      formatName(parseName('CN=Zoë, C=NZ')),
      ecdsaSignatureToRaw(ecdsaSignatureToDer(pair), 'P-256').join() === pair.join(),
    ].join(' ');`;
  expect(await inChromium(script, "default-src 'self'")).toBe(
    `true ${BigInt(`0x${serialNumber}`)} true CN=Zoë,C=NZ true`,
  );
});
