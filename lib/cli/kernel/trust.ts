import { Asn1Error } from '../../index.js';
import { Keyring, readKernelCertificates, readSignatureList } from '../../keyring/index.js';
import { readAllDer } from '../../pem/index.js';
import { Certificate } from '../../pki/index.js';
import { readText } from '../../support/text.js';
import { type Invocation, UsageError } from '../command.js';
import { readInput } from '../io.js';
import { inFile } from './batch.js';
import { hasModuleName, unpackKernel } from './files.js';

// The options --trust and --blacklist.

interface List {
  readonly certificates: Uint8Array[];
  readonly hashes: (Uint8Array | string)[];
}

export const TRUST_HELP = `  --trust FILE      certificates (DER or PEM), a UEFI signature list such as db, or a kernel
  --blacklist FILE  certificates, a UEFI signature list such as dbx, or hashes in hex, bare or as "tbs:…",`;

const MAX_LIST_LENGTH = 64 * 2 ** 20;
const COMMENT = /\/\*[^]*?(\*\/|$)|(\/\/|#).*/g;
const HASH = /^((tbs|bin):)?[\da-f]{40,128}$/i;
const STARTS_WITH_HASH = /^"?((tbs|bin):)?[\da-f]{40}/i;
const CERTIFICATE_OR_KEY = /-----BEGIN ([A-Z\d .]*(?:CERTIFICATE|PRIVATE KEY))-----[^]*?-----END \1-----/g;
/** The tags of INTEGER to OID, which DER has and text does not. */
// eslint-disable-next-line no-control-regex
const BINARY = /[\x02-\x06]/;
const SEQUENCE = 0x30;

/** Hashes in hex: one on each line, or as the C strings of CONFIG_SYSTEM_BLACKLIST_HASH_LIST. */
function readHashes(file: Buffer): string[] | undefined {
  const hashes: string[] = [];
  const text = readText(file).replace(COMMENT, ' ');
  for (const [word] of text.matchAll(/[^\s,]+/g)) {
    const hash = word.replace(/^"(.*)"$/, '$1');
    if (!HASH.test(hash)) return undefined;
    hashes.push(hash);
  }
  return hashes;
}

/** A certificate in hex has lines that look like hashes, and a hash may start like a certificate. */
function isCertificate(file: Buffer): boolean {
  try {
    return readAllDer(file, 'CERTIFICATE').map((der) => Certificate.decode(der, { rules: 'ber' })).length > 0;
  } catch {
    return false;
  }
}

/** A UEFI signature list, certificates in any form or, in a blacklist, hashes. */
function readList(file: Buffer): List {
  if (file.length > MAX_LIST_LENGTH) throw new Asn1Error('TOO_LARGE', `it is over ${MAX_LIST_LENGTH / 2 ** 20} MiB`);
  const hashes = readHashes(file);
  if (hashes && !isCertificate(file)) return { certificates: [], hashes };
  const blocks = readAllDer(file, 'CERTIFICATE');
  return blocks[0][0] === SEQUENCE ? { certificates: blocks, hashes: [] } : readSignatureList(blocks[0]);
}

/** What a PEM file has beside its certificates would be passed over, and in a blacklist that lifts a bar. */
function checkUnmixed(file: Buffer): void {
  const text = readText(file);
  if (!text.includes('-----BEGIN')) return;
  const rest = text.replace(CERTIFICATE_OR_KEY, '\n');
  const hasHash = rest
    .replace(COMMENT, ' ')
    .split('\n')
    .some((line) => STARTS_WITH_HASH.test(line.trim()));
  if (hasHash || rest.includes('-----BEGIN') || BINARY.test(rest)) {
    throw new Error('it mixes PEM certificates with other entries; give each form a file of its own');
  }
}

function readBlacklist(file: Buffer): List {
  const list = readList(file);
  if (list.certificates.length > 0 && list.hashes.length === 0) checkUnmixed(file);
  return list;
}

async function readTrusted(file: Buffer): Promise<Uint8Array[]> {
  const kernel = await unpackKernel(file);
  const certificates = kernel ? readKernelCertificates(kernel) : readList(file).certificates;
  if (certificates.length === 0) throw new Error('it holds no certificate');
  new Keyring({ builtIn: certificates }); // so that an error in one of them names this file
  return certificates;
}

export async function readKeyring(call: Invocation): Promise<Keyring> {
  call.required('trust');
  for (const option of ['trust', 'blacklist']) {
    const module = call.list(option).find(hasModuleName);
    if (module) throw new UsageError(`--${option} needs a file of its own, and ${module} is a module`);
  }
  const trusted: Uint8Array[][] = [];
  for (const path of call.list('trust')) {
    const file = await readInput(call.streams, path);
    trusted.push(await inFile(path, () => readTrusted(file)));
  }
  const keyring = new Keyring({ builtIn: trusted.flat() });
  for (const path of call.list('blacklist')) {
    const file = await readInput(call.streams, path, MAX_LIST_LENGTH);
    await inFile(path, () => keyring.blacklist(readBlacklist(file)));
  }
  return keyring;
}
