import { createPrivateKey, type KeyObject } from 'node:crypto';
import { Keyring, readModuleSignature, readSignatureList, signModule } from '../keyring/index.js';
import { encodePem, readAllDer, readDer } from '../pem/index.js';
import { inField } from '../support/errors.js';
import { HASH_NAMES } from '../support/hashes.js';
import { readText } from '../support/text.js';
import { type Command, FLAG, type Invocation, oneOf, TEXTS, UsageError } from './command.js';
import { readInput, writeOutput } from './io.js';

const KEY_LABELS = ['PRIVATE KEY', 'ENCRYPTED PRIVATE KEY', 'RSA PRIVATE KEY', 'EC PRIVATE KEY'];
/** xz, gzip and zstd. The kernel checks a signature after it has unpacked the module. */
const COMPRESSED = /^(fd377a585a00|1f8b08|28b52ffd)/;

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

export const signModuleCommand: Command = {
  summary: 'sign a Linux kernel module, as sign-file does',
  help: `Usage: redder sign-module [-d] [-p] [-k] HASH KEY CERT MODULE [DEST]

Appends a signature to MODULE, replacing it atomically, or writes the signed module to DEST.
HASH is one of ${HASH_NAMES.join(', ')}.
KEY and CERT may be the same PEM file. KBUILD_SIGN_PIN holds the passphrase of an encrypted key.

  -d, --detached  only write the signature, to MODULE.p7s
  -p, --save      also write the signature to MODULE.p7s
  -k, --key-id    name the signer by key identifier, not by issuer and serial number

Example:
  redder sign-module sha256 signing_key.pem signing_key.x509 driver.ko
`,
  options: { detached: { ...FLAG, short: 'd' }, save: { ...FLAG, short: 'p' }, 'key-id': { ...FLAG, short: 'k' } },
  positionals: [4, 5],
  async run(call) {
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
    if (call.flag('detached') || call.flag('save')) {
      await writeOutput(call.streams, `${modulePath}.p7s`, readModuleSignature(signed)!.signature);
    }
    if (!call.flag('detached')) await writeOutput(call.streams, destination, signed);
  },
};

/** A UEFI signature list, certificates in any form or, in a blacklist, hashes as lines of hex. */
function readList(file: Buffer): { certificates: Uint8Array[]; hashes: (Uint8Array | string)[] } {
  const lines = readText(file)
    .split('\n')
    .filter((line) => line.trim() !== '');
  if (
    lines.every((line) => /^\s*((tbs|bin):)?[\da-f]{40,128}\s*$/i.test(line)) &&
    !/^\s*308[12]/.test(lines[0] ?? '')
  ) {
    return { certificates: [], hashes: lines };
  }
  const certificates = readAllDer(file, 'CERTIFICATE');
  return certificates[0][0] !== 0x30 ? readSignatureList(certificates[0]) : { certificates, hashes: [] };
}

export const verifyModuleCommand: Command = {
  summary: "check a kernel module's signature against trusted keys",
  help: `Usage: redder verify-module --trust CERT... [--blacklist FILE]... MODULE

Exits with 0 only if a kernel with these keys would trust MODULE, and otherwise with 1 and the reason.

  --trust FILE      certificates (DER or PEM), or a UEFI signature list such as db
  --blacklist FILE  certificates, a UEFI signature list such as dbx, or a hash in hex on each line

Example:
  redder verify-module --trust signing_key.x509 driver.ko
`,
  options: { trust: TEXTS, blacklist: TEXTS },
  positionals: [1, 1],
  async run(call) {
    call.required('trust');
    const load = async (path: string): Promise<ReturnType<typeof readList>> => {
      const file = await readInput(call.streams, path, 64 * 2 ** 20);
      return inField(path, () => readList(file));
    };
    const builtIn: Uint8Array[] = [];
    for (const path of call.list('trust')) {
      const { certificates } = await load(path);
      if (certificates.length === 0) throw new Error(`${path} holds no certificate`);
      builtIn.push(...certificates);
    }
    const keyring = new Keyring({ builtIn });
    for (const path of call.list('blacklist')) keyring.blacklist(await load(path));
    const { signer } = keyring.verifyModule(await readModule(call, call.positionals[0]));
    await writeOutput(call.streams, undefined, `trusted: signed by ${signer}\n`);
  },
};
