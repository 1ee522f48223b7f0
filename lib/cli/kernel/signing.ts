import { createPrivateKey, type KeyObject } from 'node:crypto';
import { encodePem, readDer } from '../../pem/index.js';
import { inField } from '../../support/errors.js';
import { HASH_NAMES, type HashName } from '../../support/hashes.js';
import { readText } from '../../support/text.js';
import { oneOf, type Streams, UsageError } from '../command.js';
import { holdsPrivateKey, isSameFile, isStandard, readInput } from '../io.js';

// What the commands that sign have in common.

const KEY_LABELS = ['PRIVATE KEY', 'ENCRYPTED PRIVATE KEY', 'RSA PRIVATE KEY', 'EC PRIVATE KEY'];

/** As sign-file does, this takes OpenSSL's spellings too: SHA256, sha-256, SHA2-256 and RSA-SHA256. */
export function hashNamed(what: string, name: string, choices: readonly HashName[] = HASH_NAMES): HashName {
  const plain = name
    .toLowerCase()
    .replace(/^rsa-/, '')
    .replace(/^sha2?-/, 'sha');
  return choices.find((choice) => choice === plain) ?? oneOf(what, name, choices);
}

/** Legacy encrypted PEM is OpenSSL's to read. Anything else is tried as each kind of key in turn. */
function pemCandidates(file: Buffer): string[] {
  const text = readText(file);
  if (text.includes('Proc-Type:')) return [text];
  const der = readDer(file, KEY_LABELS);
  return KEY_LABELS.map((label) => encodePem(label, der));
}

export async function readSigningKey(streams: Streams, path: string): Promise<KeyObject> {
  if (path.startsWith('pkcs11:')) {
    throw new UsageError('a PKCS #11 key needs the library, and a key with a sign callback');
  }
  const file = await readInput(streams, path);
  const passphrase = process.env.KBUILD_SIGN_PIN ?? '';
  for (const key of inField(path, () => pemCandidates(file))) {
    try {
      return createPrivateKey({ key, passphrase });
    } catch {
      continue;
    }
  }
  throw new Error(`${path} holds no private key, or is encrypted and KBUILD_SIGN_PIN is not its passphrase`);
}

/** Refuses an output that is one of the command's other inputs, or any private key. */
export async function checkKeepsInputs(output: string | undefined, inputs: readonly string[]): Promise<void> {
  if (isStandard(output)) return;
  for (const input of inputs) {
    if (await isSameFile(output, input)) throw new UsageError(`the output would overwrite ${input}`);
  }
  if (await holdsPrivateKey(output)) throw new UsageError(`the output would overwrite the private key ${output}`);
}
