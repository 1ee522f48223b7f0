import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { ROOT, temporaryFolder } from '../support/helpers.js';

const profile = temporaryFolder();
const PAGE_SCRIPT = `
  import { dump, t, Writer } from '/redder.js';
  let mayEval = true;
  try { new Function(''); } catch { mayEval = false; }
  const schema = t.sequence({ id: t.oid(), names: t.setOf(t.utf8String()), when: t.utcTime() });
  const value = { id: '2.999.1', names: ['é', 'a'], when: new Date(0) };
  const der = schema.encode(value);
  const writer = new Writer(64);
  schema.write(writer, schema.decode(der));
  const hex = (bytes) => [...bytes].map((byte) => byte.toString(16).padStart(2, '0')).join('');
  document.body.textContent = [mayEval, hex(der), hex(writer.finish()), der.buffer.byteLength, dump(der).includes('2.999.1')].join(' ');`;
const FILES = {
  '/': ['text/html', '<!doctype html><script type="module" src="/page.js"></script><body>not run</body>'],
  '/page.js': ['text/javascript', PAGE_SCRIPT],
  '/redder.js': ['text/javascript', readFileSync(join(ROOT, 'dist/esm/index.js'))],
};
const FLAGS = [
  ...'--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-component-update --disable-sync'.split(
    ' ',
  ),
  '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
  // Chromium will not start its sandbox as root.
  ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
];
const DER = '301d060388370131070c01610c02c3a9170d3730303130313030303030305a';

test.each([
  ["default-src 'self'", false],
  ["default-src 'self' 'unsafe-eval'", true],
])('the main entry runs in Chromium under %s', async (policy, mayEval) => {
  const server = createServer(({ url }, response) => {
    const [type, body] = FILES[url] ?? ['text/plain', ''];
    response.writeHead(200, { 'content-type': `${type}; charset=utf-8`, 'content-security-policy': policy }).end(body);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  try {
    const args = [...FLAGS, `--user-data-dir=${profile}`, '--dump-dom', `http://127.0.0.1:${server.address().port}/`];
    const { stdout } = await promisify(execFile)('chromium', args, { timeout: 120_000 });
    expect(stdout).toContain(`<body>${mayEval} ${DER} ${DER} 31 true</body>`);
  } finally {
    server.close();
  }
});
