import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { connect } from 'node:net';
import { join } from 'node:path';
import { certified, pem } from '../support/authority.js';
import { hex, ROOT } from '../support/helpers.js';
import { workshop } from '../support/programs.js';

const { folder, write, read, run } = workshop({ no_proxy: '127.0.0.1' });
const ca = certified('CN=Root', { ca: true });
const issued = (serialNumber) => pem(certified('CN=Leaf', { issuer: ca, serialNumber }));
const TRUSTING = '-CAfile ca.pem -no-CApath -no-CAstore';
/** RFC 6960 4.2.1 */
const MALFORMED_REQUEST = '30030a0101';
const UNAUTHORIZED = '30030a0106';

let server;
let url;

beforeAll(async () => {
  write({
    'ca.pem': pem(ca),
    'ca.key': ca.key.export({ type: 'pkcs8', format: 'pem' }),
    'other.pem': pem(certified('CN=Other', { ca: true })),
    'good.pem': issued(0x1a),
    'revoked.pem': issued(0x1b),
    'stray.pem': issued(0x1c),
    'issued.json': JSON.stringify({
      '1a': { status: 'good' },
      '1b': { status: 'revoked', date: '2025-03-01', reason: 'superseded' },
    }),
  });
  const args = [join(ROOT, 'docs/examples/ocsp-responder.js'), 'ca.pem', 'ca.key', 'issued.json'];
  server = spawn(process.execPath, args, { cwd: folder, stdio: ['ignore', 'pipe', 'inherit'] });
  const [line] = await Promise.race([once(server.stdout, 'data'), once(server, 'exit')]);
  url = `http://${/127\.0\.0\.1:\d+/.exec(line)[0]}`;
});
afterAll(() => server.kill());

const ask = (flags) => run(`openssl ocsp -url ${url} ${TRUSTING} -issuer ca.pem ${flags}`);

async function send(path, body) {
  const reply = await fetch(`${url}/${path}`, { method: body === undefined ? 'GET' : 'POST', body });
  expect([reply.status, reply.headers.get('content-type')]).toEqual([200, 'application/ocsp-response']);
  return new Uint8Array(await reply.arrayBuffer());
}

function requestFrom(flags) {
  run(`openssl ocsp ${flags} -reqout request.der`);
  return read('request.der');
}

test.each(['-sha1', '-sha256', '-no_nonce'])('openssl ocsp %s gets each status over POST', (flag) => {
  const report = ask(`${flag} -cert good.pem -cert revoked.pem -cert stray.pem`);
  expect(report).toContain('Response verify OK');
  expect(report).not.toContain('WARNING');
  expect(report).toMatch(/good.pem: good[^]*revoked.pem: revoked[^]*stray.pem: unknown/);
  expect(report).toMatch(/Reason: superseded\s+Revocation Time: Mar {2}1 00:00:00 2025/);
});

test.each([
  ['percent-encoded', encodeURIComponent],
  ['as it is', String],
])('a request over GET, in base64 %s, gets an answer with its nonce', async (_, escape) => {
  const request = requestFrom('-issuer ca.pem -cert revoked.pem');
  write({ 'response.der': await send(escape(request.toString('base64'))) });
  const report = run(`openssl ocsp -reqin request.der -respin response.der ${TRUSTING} -resp_text`);
  expect(report).toMatch(/Response verify OK[^]*Cert Status: revoked/);
  expect(report).not.toContain('WARNING');
});

test("another CA's serial number is never good", async () => {
  expect(hex(await send('', requestFrom('-issuer other.pem -serial 0x1a')))).toBe(UNAUTHORIZED);
  const mixed = requestFrom('-issuer ca.pem -serial 0x1b -issuer other.pem -serial 0x1a');
  write({ 'response.der': await send('', mixed) });
  const report = run('openssl ocsp -respin response.der -noverify -resp_text');
  expect(report.match(/(?<=Cert Status: )\w+/g)).toEqual(['revoked', 'unknown']);
});

test('a malformed request gets malformedRequest, and the server goes on', async () => {
  const request = requestFrom('-issuer ca.pem -cert good.pem');
  const bodies = ['', 'hello', request.subarray(0, -1), Buffer.concat([request, request]), Buffer.alloc(2 ** 20)];
  for (const body of [...bodies, ca.certificate]) expect(hex(await send('', body))).toBe(MALFORMED_REQUEST);
  for (const path of ['', '%', 'favicon.ico']) expect(hex(await send(path))).toBe(MALFORMED_REQUEST);
  expect((await fetch(url, { method: 'PUT' })).status).toBe(405);
  expect(ask('-cert good.pem')).toContain('good.pem: good');
});

test('the server goes on after a client hangs up in the middle of its request', async () => {
  const socket = connect(Number(new URL(url).port), '127.0.0.1');
  socket.end('POST / HTTP/1.1\r\nHost: a\r\nContent-Length: 100\r\n\r\n0');
  await once(socket.resume(), 'close');
  expect(ask('-cert good.pem')).toContain('good.pem: good');
});
