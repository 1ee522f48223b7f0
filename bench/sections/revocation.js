// Checking a large CRL beside OpenSSL, and answering OCSP beside the bare sign call.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { createPrivateKey, generateKeyPairSync, randomBytes, sign } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { Agent, request as httpRequest } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buffer, text } from 'node:stream/consumers';
import { encodePem } from 'redder/pem';
import * as pki from 'redder/pki';
import { timeAll } from '../harness/measure.js';
import { fastestOf, probe } from '../harness/probe.js';
import { ROOT } from '../harness/release.js';
import { formatBytes, formatRatio, formatTime, table } from '../harness/report.js';

const SERIAL_NUMBER = 0x1a;
const MAX_PROCESS_ROUNDS = 3;
const CONNECTIONS = 8;
const nextUpdate = new Date(Date.now() + 86_400_000);

/** A CA and one certificate from it, also saved in `folder`. */
function createAuthority(folder) {
  const privateKeyEncoding = { type: 'pkcs8', format: 'pem' };
  const { privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256', privateKeyEncoding });
  const key = createPrivateKey(privateKey);
  const common = { key, notAfter: nextUpdate };
  const issuer = pki.createCertificate({ ...common, subject: 'CN=CA', ca: true });
  const leaf = { issuer, publicKey: key, subject: 'CN=Leaf', serialNumber: SERIAL_NUMBER };
  const certificate = pki.createCertificate({ ...common, ...leaf });
  writeFileSync(join(folder, 'ca.key'), privateKey);
  writeFileSync(join(folder, 'ca.pem'), encodePem('CERTIFICATE', issuer));
  writeFileSync(join(folder, 'leaf.pem'), encodePem('CERTIFICATE', certificate));
  return { key, issuer, certificate };
}

/** One entry in four has a reason. */
function* entries(count) {
  const serials = randomBytes(16 * count);
  for (let index = 0; index < count; index++) {
    yield {
      serialNumber: serials.subarray(16 * index, 16 * index + 16),
      revocationDate: new Date(1000 * (1_600_000_000 + index)),
      reason: index % 4 === 0 ? 'superseded' : undefined,
    };
  }
}

/** The most memory that a running process has had, where Linux tells: see VmHWM in proc(5). */
function peakOf(pid) {
  try {
    return 1024 * Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1]);
  } catch {
    return 0;
  }
}

/** The time of a whole process, and its peak of memory as last seen. */
async function measureProcess([program, ...args], cwd, expected) {
  const start = performance.now();
  const child = spawn(program, args, { cwd, stdio: ['ignore', 'pipe', 'inherit'] });
  let peak = 0;
  const watcher = setInterval(() => (peak = Math.max(peak, peakOf(child.pid))), 5).unref();
  const [output] = await Promise.all([text(child.stdout), once(child, 'close')]);
  clearInterval(watcher);
  assert.equal(output.trim(), expected);
  return { ns: 1e6 * (performance.now() - start), peak };
}

async function timeCrl({ key, issuer }, folder, timing) {
  const count = timing.quick ? 10_000 : 1_000_000;
  const crlOf = (length) => pki.createCrl({ key, issuer, nextUpdate, revoked: entries(length) });
  const crl = crlOf(count);
  writeFileSync(join(folder, 'large.crl'), crl);
  writeFileSync(join(folder, 'small.crl'), crlOf(10));

  const openssl = 'openssl verify -crl_check -trusted ca.pem -CRLfile large.crl leaf.pem'.split(' ');
  const node = [process.execPath, join(ROOT, 'bench/harness/run-probe.js'), 'revocation', 'wholeJob', folder];
  const rounds = Math.min(timing.rounds, MAX_PROCESS_ROUNDS);
  const [theirs, ours] = [[], []];
  for (let round = 0; round < rounds; round++) {
    theirs.push(await measureProcess(openssl, folder, 'leaf.pem: OK'));
    ours.push(await measureProcess(node, folder, '"good"'));
  }
  const fastest = (samples) => samples.toSorted((a, b) => a.ns - b.ns)[0];
  const data = [
    { name: '`openssl verify -crl_check`, the whole process', ...fastest(theirs) },
    { name: '`checkRevocation`, the whole process', ...fastest(ours) },
    {
      name: '`checkRevocation`, the call alone, beyond the file',
      ...fastestOf(rounds, () => probe('revocation', 'callAlone', folder)),
    },
  ];
  const rows = data.map(({ name, ns, peak }) => [
    name,
    formatRatio(data[0].ns / ns),
    formatTime(ns),
    formatBytes(peak),
  ]);
  const title = `a CRL of ${count.toLocaleString('en')} entries, ${formatBytes(crl.length)} of DER`;
  return { data, text: table([title, 'Speed', 'Time', 'Peak memory'], rows) };
}

async function post(url, agent, body) {
  const [reply] = await once(httpRequest(url, { method: 'POST', agent }).end(body), 'response');
  return buffer(reply);
}

/** Nanoseconds for each answer of the example responder. This process is its client, on the same machine. */
async function timeServer(folder, request, check, timing) {
  writeFileSync(join(folder, 'issued.json'), JSON.stringify({ [SERIAL_NUMBER.toString(16)]: { status: 'good' } }));
  const args = [join(ROOT, 'docs/examples/ocsp-responder.js'), 'ca.pem', 'ca.key', 'issued.json'];
  const server = spawn(process.execPath, args, { cwd: folder, stdio: ['ignore', 'pipe', 'inherit'] });
  const agent = new Agent({ keepAlive: true });
  try {
    const [line] = await Promise.race([once(server.stdout, 'data'), once(server, 'exit')]);
    const url = `http://${/127\.0\.0\.1:\d+/.exec(line)[0]}`;
    const count = timing.quick ? 10 : 250;
    const client = async () => {
      for (let sent = 1; sent < count; sent++) await post(url, agent, request);
      return post(url, agent, request);
    };
    const times = [];
    for (let round = 0; round < timing.rounds; round++) {
      const start = performance.now();
      const lastResponses = await Promise.all(Array.from({ length: CONNECTIONS }, client));
      times.push((1e6 * (performance.now() - start)) / (count * CONNECTIONS));
      lastResponses.forEach(check);
    }
    return Math.min(...times);
  } finally {
    agent.destroy();
    server.kill();
  }
}

async function timeOcsp({ key, issuer, certificate }, folder, timing) {
  const request = pki.createOcspRequest({ issuer, certificates: [certificate], nonce: true });
  const check = (response) =>
    assert.equal(pki.verifyOcspResponse(response, { certificate, issuer, request }).status, 'good');
  function answer(asked) {
    const { serialNumbers } = pki.readOcspRequest(asked, { issuer });
    const responses = serialNumbers.map((serialNumber) => ({ serialNumber, status: 'good' }));
    return pki.createOcspResponse({ key, issuer, request: asked, responses, nextUpdate });
  }
  check(answer(request));

  const { value, sourceOf } = pki.OcspResponse.decodeWithSource(answer(request));
  const signedPart = sourceOf(value.responseBytes.response, 'tbsResponseData');
  const cases = [
    { name: '`crypto.sign` alone', run: (data) => sign('sha256', data, key), inputs: [signedPart] },
    { name: '`readOcspRequest` and `createOcspResponse`', run: answer, inputs: [request] },
  ];
  await timeAll(cases, timing);
  cases.push({ name: 'the example responder, over HTTP', ns: await timeServer(folder, request, check, timing) });

  const data = cases.map(({ name, ns }) => ({ name, ns, cost: ns / cases[0].ns }));
  const perSecond = (ns) => Math.round(1e9 / ns).toLocaleString('en');
  const rows = data.map(({ name, ns, cost }) => [name, formatRatio(cost), perSecond(ns)]);
  return { data, text: table(['answer OCSP with a P-256 key', 'Cost', 'Answers per second'], rows) };
}

export async function run(timing) {
  const folder = mkdtempSync(join(tmpdir(), 'redder-'));
  try {
    const authority = createAuthority(folder);
    const ocsp = await timeOcsp(authority, folder, timing);
    const crl = await timeCrl(authority, folder, timing);
    return { data: { crl: crl.data, ocsp: ocsp.data }, text: `${crl.text}\n\n${ocsp.text}` };
  } finally {
    rmSync(folder, { recursive: true });
  }
}
