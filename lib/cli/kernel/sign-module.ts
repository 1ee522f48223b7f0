import { createPublicKey, type KeyObject, sign } from 'node:crypto';
import { promisify } from 'node:util';
import { elfKind } from '../../keyring/files/elf.js';
import { appendModuleSignature, readModuleSignature, signModule } from '../../keyring/index.js';
import type { SigningKey } from '../../pki/index.js';
import { HASH_NAMES, type HashName } from '../../support/hashes.js';
import { type Command, FLAG, type Invocation, UsageError } from '../command.js';
import { readInput, warn, writeFileAlongWith, writeOutput } from '../io.js';
import { inFile, type Rewrite, rewriteEach } from './batch.js';
import { checkSignedDestination } from './destination.js';
import { hasModuleName, packFor, readShipped, type ShippedFile, withoutSignatures } from './files.js';
import { checkKeepsInputs, hashNamed, readSigningKey } from './signing.js';

type SignContent = (content: Uint8Array) => Uint8Array | Promise<Uint8Array>;

/** HASH, KEY and CERT, or with -s SIGNATURE, HASH and CERT. */
const FIXED_ARGUMENTS = 3;
const PEM_START = '-----BEGIN';
const PE_START = 'MZ';

/** RSA takes most of the time, and in this form it runs on Node's thread pool, for several modules at once. */
function inThreadPool(key: KeyObject, hash: HashName): SigningKey {
  if (key.asymmetricKeyType !== 'rsa') return key;
  return { publicKey: createPublicKey(key), sign: (data) => promisify(sign)(hash, data, key) };
}

async function signingWithKey(call: Invocation): Promise<SignContent> {
  const [hashName, keyPath, certificatePath] = call.positionals;
  const hash = hashNamed('HASH', hashName);
  const privateKey = await readSigningKey(call.streams, keyPath);
  const key = call.flag('each') ? inThreadPool(privateKey, hash) : privateKey;
  const certificate = await readInput(call.streams, certificatePath);
  const identifyBy = call.flag('key-id') ? 'keyIdentifier' : 'issuerAndSerial';
  return (content) => signModule(content, { hash, key, certificate, identifyBy });
}

async function appendingSignature(call: Invocation): Promise<SignContent> {
  if (call.flag('detached') || call.flag('save')) {
    throw new UsageError('-s takes a signature, so -d and -p have none to write');
  }
  if (call.flag('each')) throw new UsageError('-s takes the signature of one module, so it does not go with --each');
  const [signaturePath, hashName, certificatePath] = call.positionals;
  hashNamed('HASH', hashName);
  const signature = await readInput(call.streams, signaturePath);
  const certificate = await readInput(call.streams, certificatePath);
  return (content) => appendModuleSignature(content, signature, certificate);
}

/** What is to be written for one module: the signed module, its bare signature, or both. */
async function signedFiles(
  call: Invocation,
  signContent: SignContent,
  source: ShippedFile,
  destination: string,
): Promise<{ module?: Rewrite; signature?: Rewrite }> {
  const signed = await signContent(call.flag('replace') ? withoutSignatures(source.content) : source.content);
  const signature = { path: `${source.path}.p7s`, data: readModuleSignature(signed)!.signature };
  if (call.flag('detached')) return { signature };
  const module = { path: destination, data: await packFor(destination, source, signed) };
  return call.flag('save') ? { module, signature } : { module };
}

async function signEach(call: Invocation, signContent: SignContent): Promise<void> {
  await rewriteEach(call.streams, call.positionals.slice(FIXED_ARGUMENTS), async (path) => {
    const source = await readShipped(call.streams, path);
    if (!hasModuleName(path) && elfKind(source.content) !== 'relocatable') throw new Error('it is not a module');
    const { module, signature } = await signedFiles(call, signContent, source, path);
    return [signature, module].filter((file) => file !== undefined);
  });
}

async function signOne(call: Invocation, signContent: SignContent): Promise<void> {
  const { streams, positionals } = call;
  const [path, destination = path] = positionals.slice(FIXED_ARGUMENTS);
  await checkKeepsInputs(destination, [positionals[call.flag('raw') ? 0 : 1], positionals[2]]);
  const source = await inFile(path, () => readShipped(streams, path));
  if (source.content.toString('latin1', 0, PEM_START.length) === PEM_START) {
    throw new UsageError(`${path} is a PEM file, not a module`);
  }
  await checkSignedDestination(streams, source, destination);
  if (source.content.toString('latin1', 0, PE_START.length) === PE_START) {
    warn(streams, `${path} is a PE file, which takes sign-image; a module signature breaks its Authenticode`);
  }

  const { module, signature } = await signedFiles(call, signContent, source, destination);
  const writeModule = async (): Promise<void> => {
    if (module) await writeOutput(streams, module.path, module.data);
  };
  await (signature ? writeFileAlongWith(signature.path, signature.data, writeModule) : writeModule());
}

export const signModuleCommand: Command = {
  summary: 'sign Linux kernel modules, as sign-file does',
  help: `Usage: redder sign-module [OPTION]... HASH KEY CERT MODULE [DEST]
       redder sign-module --each [OPTION]... HASH KEY CERT MODULE...
       redder sign-module -s SIGNATURE HASH CERT MODULE [DEST]

Appends a signature to MODULE, replacing it atomically, or writes the signed module to DEST.
A module that is packed with xz, zstd or gzip is unpacked, signed and packed again.
HASH is one of ${HASH_NAMES.join(', ')}.
KEY and CERT may be the same PEM file. KBUILD_SIGN_PIN holds the passphrase of an encrypted key.

  --each          sign every MODULE in place; if one fails, none is changed
  --replace       first strip the signatures that a module has
  -d, --detached  only write the signature, to MODULE.p7s
  -p, --save      also write the signature to MODULE.p7s
  -k, --key-id    name the signer by key identifier, not by issuer and serial number
  -s, --raw       append a SIGNATURE that was made elsewhere, if it verifies under CERT

Examples:
  redder sign-module sha256 signing_key.pem signing_key.x509 driver.ko
  redder sign-module --each --replace sha256 signing_key.pem signing_key.x509 *.ko.xz
`,
  options: {
    each: FLAG,
    replace: FLAG,
    detached: { ...FLAG, short: 'd' },
    save: { ...FLAG, short: 'p' },
    'key-id': { ...FLAG, short: 'k' },
    raw: { ...FLAG, short: 's' },
  },
  positionals: [FIXED_ARGUMENTS + 1, Infinity],
  async run(call) {
    if (!call.flag('each') && call.positionals.length > FIXED_ARGUMENTS + 2) {
      throw new UsageError('too many arguments; to sign several modules, use --each');
    }
    const signContent = await (call.flag('raw') ? appendingSignature(call) : signingWithKey(call));
    await (call.flag('each') ? signEach(call, signContent) : signOne(call, signContent));
  },
};
