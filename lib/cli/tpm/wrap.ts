import { createPublicKey } from 'node:crypto';
import { readDer } from '../../pem/index.js';
import { readText } from '../../support/text.js';
import { createImportableTpmKey, readPublicArea, type TpmAttribute } from '../../tpm/index.js';
import { type Invocation, UsageError } from '../command.js';
import { readInput, warn } from '../io.js';
import {
  checkFiles,
  checkKeepsPrivateKeys,
  filesOf,
  MAX_FILE_LENGTH,
  type Output,
  parseFile,
  writeAll,
} from './files.js';
import { keyFileOutput } from './key-output.js';
import { formatOf, parentOf } from './options.js';

const BLOB_OPTIONS = ['out-public', 'out-private', 'out-secret'];
const SEQUENCE_OCTET = 0x30;
const PERMANENT = 0x40;

/** The template from which a reader makes the parent, if the file names a hierarchy. They are in the order of their bits. */
const PRIMARY_ATTRIBUTES: TpmAttribute[] = [
  'fixedTPM',
  'fixedParent',
  'sensitiveDataOrigin',
  'userWithAuth',
  'noDA',
  'restricted',
  'decrypt',
];

function mayBeStandardPrimary(parentPublic: Uint8Array): boolean {
  const { nameHash, attributes, policyDigest, subjectPublicKeyInfo } = readPublicArea(parentPublic);
  const publicKey = createPublicKey({ key: Buffer.from(subjectPublicKeyInfo!), format: 'der', type: 'spki' });
  const { namedCurve, modulusLength } = publicKey.asymmetricKeyDetails!;
  const hasStandardKey = namedCurve === 'prime256v1' || modulusLength === 2048;
  const hasStandardAttributes = attributes.join() === PRIMARY_ATTRIBUTES.join();
  return hasStandardKey && hasStandardAttributes && nameHash === 'sha256' && policyDigest.length === 0;
}

async function readParentPublic(call: Invocation, path: string): Promise<Uint8Array> {
  const bytes = await parseFile(call.streams, path, readDer);
  if (bytes[0] !== SEQUENCE_OCTET) return bytes;
  throw new Error(`${path} is PEM or DER, but --parent-public needs the TPM2B_PUBLIC that tpm2_readpublic -o writes`);
}

/** The first line of a file, as with OpenSSL's `file:`. A secret on the command line would show in the list of processes. */
async function readSecretLine(call: Invocation, option: string): Promise<string | undefined> {
  const path = call.option(option);
  if (path === undefined) return undefined;
  const text = await parseFile(call.streams, path, (bytes) => readText(bytes, { exact: true }));
  const [line] = text.split('\n', 1);
  if (line === '') throw new Error(`the first line of ${path} is empty`);
  return line;
}

export async function wrap(call: Invocation): Promise<void> {
  const keyPath = call.required('key');
  const parentPath = call.required('parent-public');
  const parent = parentOf(call);
  formatOf(call); // bad usage is reported before any file is read
  const blobFiles = filesOf(call, BLOB_OPTIONS);
  const wantsBlobs = blobFiles.length > 0;
  if (wantsBlobs && blobFiles.length < BLOB_OPTIONS.length) {
    throw new UsageError('--out-public, --out-private and --out-secret go together');
  }
  const outputFiles = [...blobFiles, ...filesOf(call, ['out'])];
  await checkFiles(filesOf(call, ['key', 'parent-public', 'password-file', 'passphrase-file']), outputFiles);
  await checkKeepsPrivateKeys(outputFiles);

  const parentPublic = await readParentPublic(call, parentPath);
  const key = createImportableTpmKey({
    key: {
      key: await readInput(call.streams, keyPath, MAX_FILE_LENGTH),
      passphrase: await readSecretLine(call, 'passphrase-file'),
    },
    parentPublic,
    parent,
    password: await readSecretLine(call, 'password-file'),
    description: call.option('description'),
  });

  const blobs = [key.pubkey, key.privkey, key.secret];
  const outputs: Output[] = blobFiles.map(({ path }, index) => ({ path, data: blobs[index] }));
  if (!wantsBlobs || call.flag('out')) {
    if (key.parent >>> 24 === PERMANENT && !mayBeStandardPrimary(parentPublic)) {
      warn(
        call.streams,
        `${parentPath} is not the standard primary key that the file names; give its handle with --parent`,
      );
    }
    outputs.push(keyFileOutput(call, key));
  }
  await writeAll(call.streams, outputs);
}
