// An OCSP responder over HTTP (RFC 6960 appendix A).
//
//   node ocsp-responder.js ca.pem ca.key issued.json [PORT]
//   openssl ocsp -issuer ca.pem -cert leaf.pem -CAfile ca.pem -url http://127.0.0.1:PORT
//
// issued.json lists what the CA has issued, by serial number in hex:
//
//   { "1a": { "status": "good" }, "1b": { "status": "revoked", "date": "2025-03-01", "reason": "superseded" } }
import { createPrivateKey } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { Asn1Error } from 'redder';
import { createOcspResponse, OcspResponse, readCertificates, readOcspRequest } from 'redder/pki';

const MAX_REQUEST_LENGTH = 16_384;
const ANSWER_LIFETIME = 3_600_000;

const [issuerFile, keyFile, recordsFile, port = 0] = process.argv.slice(2);
const [issuer] = readCertificates(readFileSync(issuerFile));
const key = createPrivateKey(readFileSync(keyFile));

const records = new Map();
for (const [hex, { status, date, reason }] of Object.entries(JSON.parse(readFileSync(recordsFile, 'utf8')))) {
  records.set(BigInt(`0x${hex}`), { status, revocationDate: date && new Date(date), reason });
}

/** An error status needs no signature (RFC 6960 2.3). */
const errorResponse = (responseStatus) => OcspResponse.encode({ responseStatus });

function statusOf(serialNumber) {
  const record = records.get(serialNumber) ?? { status: 'unknown' };
  return { serialNumber, ...record };
}

function answer(request) {
  let asked;
  try {
    asked = readOcspRequest(request, { issuer });
  } catch (error) {
    if (error instanceof Asn1Error) return errorResponse('malformedRequest');
    throw error;
  }
  // A request that is only about other CAs is not worth a signature (RFC 5019 2.2.3).
  if (asked.serialNumbers.length === 0) return errorResponse('unauthorized');

  const own = asked.serialNumbers.map(statusOf);
  const others = asked.others.map((certID) => ({ certID, status: 'unknown' }));
  const nextUpdate = new Date(Date.now() + ANSWER_LIFETIME);
  return createOcspResponse({ key, issuer, request, responses: [...own, ...others], nextUpdate });
}

/** A GET has the request in its path, as base64 that may be percent-encoded. */
function requestInPath({ url }) {
  try {
    return Buffer.from(decodeURIComponent(url.slice(1)), 'base64');
  } catch {
    return undefined;
  }
}

/** A body that is too long is read to its end and dropped, so that the client still gets its answer. */
async function requestInBody(message) {
  const chunks = [];
  let length = 0;
  for await (const chunk of message) {
    length += chunk.length;
    if (length <= MAX_REQUEST_LENGTH) chunks.push(chunk);
  }
  return length <= MAX_REQUEST_LENGTH ? Buffer.concat(chunks) : undefined;
}

async function responseTo(message) {
  try {
    const request = message.method === 'GET' ? requestInPath(message) : await requestInBody(message);
    return request ? answer(request) : errorResponse('malformedRequest');
  } catch (error) {
    console.error(error.message);
    return errorResponse('internalError');
  }
}

const server = createServer({ requestTimeout: 10_000 }, async (message, reply) => {
  if (message.method !== 'GET' && message.method !== 'POST') {
    reply.writeHead(405, { allow: 'GET, POST' }).end();
    return;
  }
  const response = await responseTo(message);
  reply.writeHead(200, { 'content-type': 'application/ocsp-response', 'content-length': response.length });
  reply.end(response);
});
server.listen(Number(port), '127.0.0.1', () => console.log(`listening on 127.0.0.1:${server.address().port}`));
