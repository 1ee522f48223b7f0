import { createPrivateKey, type KeyObject } from 'node:crypto';
import { Asn1Error } from '../index.js';
import {
  appendModuleSignature,
  Keyring,
  readKernelCertificates,
  readModuleSignature,
  readSignatureList,
  signModule,
} from '../keyring/index.js';
import { encodePem, readAllDer, readDer } from '../pem/index.js';
import { Certificate } from '../pki/index.js';
import { inField } from '../support/errors.js';
import { HASH_NAMES } from '../support/hashes.js';
import { readText } from '../support/text.js';
import { type Command, FLAG, type Invocation, oneOf, TEXTS, UsageError } from './command.js';
import { readInput, writeFileAlongWith, writeOutput } from './io.js';

const KEY_LABELS = ['PRIVATE KEY', 'ENCRYPTED PRIVATE KEY', 'RSA PRIVATE KEY', 'EC PRIVATE KEY'];
/** xz, gzip and zstd. The kernel checks a signature after it has unpacked the module. */
const COMPRESSED = /^(fd377a585a00|1f8b08|28b52ffd)/;
/** ELF, or an image that UEFI boots. */
const KERNEL_IMAGE = /^(7f454c46|4d5a0000)/;
const LISTS = { ...TEXTS, roleOf: () => Promise.resolve('unknown' as const) };
const MAX_LIST_LENGTH = 64 * 2 ** 20;

function loadPrivateKey(path: string, file: Buffer): KeyObject {
  const passphrase = process.env.KBUILD_SIGN_PIN;
  // Legacy encrypted PEM is OpenSSL's to read. Anything else is tried as each kind of key in turn.
  const der = file.includes('Proc-Type:') ? undefined : inField(path, () => readDer(file, KEY_LABELS));
  const candidates = der ? KEY_LABELS.map((label) => encodePem(label, der)) : [readText(file)];
  for (const key of candidates) {
    try {
      return createPrivateKey({ key, passphrase: passphrase ?? '' });
    } catch {
      continue;
    }
  }
  throw new Error(`${path} holds no private key, or is encrypted and KBUILD_SIGN_PIN is not its passphrase`);
}

async function readModule({ streams }: Invocation, path: string): Promise<Buffer> {
  const module = await readInput(streams, path);
  if (COMPRESSED.test(module.toString('hex', 0, 6)))
    throw new Error(`${path} is compressed; a signature goes on the unpacked module`);
  return module;
}

async function appendRaw(call: Invocation): Promise<void> {
  if (call.flag('detached') || call.flag('save'))
    throw new UsageError('-s takes a signature, so -d and -p have none to write');
  const [signaturePath, hashName, certificatePath, modulePath, destination = modulePath] = call.positionals;
  oneOf('HASH', hashName, HASH_NAMES);
  const [signature, certificate] = [
    await readInput(call.streams, signaturePath),
    await readInput(call.streams, certificatePath),
  ];
  await writeOutput(
    call.streams,
    destination,
    appendModuleSignature(await readModule(call, modulePath), signature, certificate),
  );
}

export const signModuleCommand: Command = {
  summary: 'sign a Linux kernel module, as sign-file does',
  help: `Usage: redder sign-module [-d] [-p] [-k] HASH KEY CERT MODULE [DEST]
       redder sign-module -s SIGNATURE HASH CERT MODULE [DEST]

Appends a signature to MODULE, replacing it atomically, or writes the signed module to DEST.
HASH is one of ${HASH_NAMES.join(', ')}.
KEY and CERT may be the same PEM file. KBUILD_SIGN_PIN holds the passphrase of an encrypted key.

  -d, --detached  only write the signature, to MODULE.p7s
  -p, --save      also write the signature to MODULE.p7s
  -k, --key-id    name the signer by key identifier, not by issuer and serial number
  -s, --raw       append a SIGNATURE that was made elsewhere, if it verifies under CERT

Example:
  redder sign-module sha256 signing_key.pem signing_key.x509 driver.ko
`,
  options: {
    detached: { ...FLAG, short: 'd' },
    save: { ...FLAG, short: 'p' },
    'key-id': { ...FLAG, short: 'k' },
    raw: { ...FLAG, short: 's' },
  },
  positionals: [4, 5],
  async run(call) {
    if (call.flag('raw')) return appendRaw(call);
    const [hashName, keyPath, certificatePath, modulePath, destination = modulePath] = call.positionals;
    const hash = oneOf('HASH', hashName, HASH_NAMES);
    if (keyPath.startsWith('pkcs11:'))
      throw new UsageError('a PKCS #11 key needs the library, and a key with a sign callback');
    const signed = signModule(await readModule(call, modulePath), {
      hash,
      key: loadPrivateKey(keyPath, await readInput(call.streams, keyPath)),
      certificate: await readInput(call.streams, certificatePath),
      identifyBy: call.flag('key-id') ? 'keyIdentifier' : 'issuerAndSerial',
    });
    const writeModule = (): Promise<void> => writeOutput(call.streams, destination, signed);
    if (!call.flag('detached') && !call.flag('save')) return writeModule();
    const { signature } = readModuleSignature(signed)!;
    await writeFileAlongWith(`${modulePath}.p7s`, signature, call.flag('detached') ? async () => {} : writeModule);
  },
};

/** Hashes in hex: one on each line, or as the C strings of CONFIG_SYSTEM_BLACKLIST_HASH_LIST. */
function readHashes(file: Buffer): string[] | undefined {
  const words = readText(file)
    .replace(/\/\*[^]*?(\*\/|$)|(\/\/|#).*/g, ' ')
    .split(/[\s,]+/)
    .filter(Boolean);
  const hashes = words.map((word) => word.replace(/^"(.*)"$/, '$1'));
  return hashes.every((hash) => /^((tbs|bin):)?[\da-f]{40,128}$/i.test(hash)) ? hashes : undefined;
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
function readList(file: Buffer): { certificates: Uint8Array[]; hashes: (Uint8Array | string)[] } {
  if (file.length > MAX_LIST_LENGTH) throw new Asn1Error('TOO_LARGE', `it is over ${MAX_LIST_LENGTH / 2 ** 20} MiB`);
  const hashes = readHashes(file);
  if (hashes && !isCertificate(file)) return { certificates: [], hashes };
  const certificates = readAllDer(file, 'CERTIFICATE');
  return certificates[0][0] !== 0x30 ? readSignatureList(certificates[0]) : { certificates, hashes: [] };
}

function readTrusted(file: Buffer): Uint8Array[] {
  return KERNEL_IMAGE.test(file.toString('hex', 0, 4)) || file.toString('latin1', 0x202, 0x206) === 'HdrS'
    ? readKernelCertificates(file)
    : readList(file).certificates;
}

export const verifyModuleCommand: Command = {
  summary: "check a kernel module's signature against trusted keys",
  help: `Usage: redder verify-module --trust CERT... [--blacklist FILE]... MODULE

Exits with 0 only if Linux 6.12 with these keys would trust MODULE, and otherwise with 1 and the reason.

  --trust FILE      certificates (DER or PEM), a UEFI signature list such as db, or an unpacked vmlinux
  --blacklist FILE  certificates, a UEFI signature list such as dbx, or hashes in hex, bare or as "tbs:…",

Example:
  redder verify-module --trust signing_key.x509 driver.ko
`,
  options: { trust: LISTS, blacklist: LISTS },
  positionals: [1, 1],
  async run(call) {
    call.required('trust');
    const load = async <Result>(path: string, parse: (file: Buffer) => Result): Promise<Result> => {
      const file = await readInput(call.streams, path, parse === readList ? MAX_LIST_LENGTH : undefined);
      return inField(path, () => parse(file));
    };
    const builtIn: Uint8Array[] = [];
    for (const path of call.list('trust')) {
      const certificates = await load(path, readTrusted);
      if (certificates.length === 0) throw new Error(`${path} holds no certificate`);
      builtIn.push(...certificates);
    }
    const keyring = new Keyring({ builtIn });
    for (const path of call.list('blacklist')) keyring.blacklist(await load(path, readList));
    const { signer } = keyring.verifyModule(await readModule(call, call.positionals[0]));
    await writeOutput(call.streams, undefined, `trusted: signed by ${signer}\n`);
  },
};
