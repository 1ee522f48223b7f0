import { IMAGE_HASHES } from '../../keyring/files/image/authenticode.js';
import { readPeFile } from '../../keyring/files/image/pe.js';
import { type ImageSigningOptions, signImage } from '../../keyring/index.js';
import { type Command, FLAG, type Invocation, OUT, TEXT, TEXTS, UsageError } from '../command.js';
import { readInput, warn, writeOutput } from '../io.js';
import { checkOneOrEach, inFile, reportOnEach, rewriteEach } from './batch.js';
import { packFor, readShipped } from './files.js';
import { checkKeepsInputs, hashNamed, readSigningKey } from './signing.js';
import { readKeyring, TRUST_HELP } from './trust.js';

function ifSignedOf(call: Invocation): ImageSigningOptions['ifSigned'] {
  if (call.flag('replace') && call.flag('add')) throw new UsageError('give --replace or --add, not both');
  if (call.flag('replace')) return 'replace';
  return call.flag('add') ? 'add' : 'refuse';
}

export const signImageCommand: Command = {
  summary: 'sign a kernel or a boot loader with Authenticode',
  help: `Usage: redder sign-image --key KEY --cert CERT [OPTION]... [--out FILE] IMAGE
       redder sign-image --key KEY --cert CERT [OPTION]... --each IMAGE...

Signs a PE file for Secure Boot and kexec. KBUILD_SIGN_PIN holds the passphrase of an encrypted key.

  --key FILE      the private key
  --cert FILE     its certificate; in a PEM bundle, intermediate certificates may follow it
  --hash HASH     sha256 (default), ${IMAGE_HASHES.filter((name) => name !== 'sha256').join(', ')}
  --replace       remove the signatures that the image has
  --add           keep them, and add this one; Linux reads only the first
  --each          sign every IMAGE in place; if one fails, none is changed
  -o, --out FILE  write to FILE

Example:
  redder sign-image --key db.key --cert db.pem --replace --out vmlinuz.signed vmlinuz
`,
  options: { key: TEXT, cert: TEXT, hash: TEXT, replace: FLAG, add: FLAG, each: FLAG, ...OUT },
  positionals: [1, Infinity],
  async run(call) {
    const { streams, positionals } = call;
    const [keyPath, certificatePath] = [call.required('key'), call.required('cert')];
    const hash = hashNamed('--hash', call.option('hash') ?? 'sha256', IMAGE_HASHES);
    const ifSigned = ifSignedOf(call);
    const out = call.option('out');
    checkOneOrEach(call);
    await checkKeepsInputs(out, [keyPath, certificatePath]);
    const key = await readSigningKey(streams, keyPath);
    const certificate = await readInput(streams, certificatePath);

    const signFile = async (path: string, destination: string | undefined): Promise<Uint8Array> => {
      const source = await readShipped(streams, path);
      const isSigned = readPeFile(source.content).table.length > 0;
      if (isSigned && ifSigned === 'refuse') throw new Error('it is signed already; give --replace or --add');
      const signed = signImage(source.content, { key, certificate, hash, ifSigned });
      if (isSigned && ifSigned === 'add') warn(streams, `${path}: Linux reads only the first signature, not this one`);
      return packFor(destination, source, signed);
    };
    if (call.flag('each')) {
      return rewriteEach(streams, positionals, async (path) => [{ path, data: await signFile(path, path) }]);
    }
    const [path] = positionals;
    await writeOutput(streams, out, await inFile(path, () => signFile(path, out)));
  },
};

export const verifyImageCommand: Command = {
  summary: 'check the Authenticode signatures of kernels and boot loaders',
  help: `Usage: redder verify-image --trust FILE [--trust FILE]... [--blacklist FILE]... IMAGE...

Prints a verdict for each IMAGE. Only an image's first signature counts.
Exits with 0 only if Linux 6.12 with these keys would trust them all for kexec, and otherwise with 1.
Each --trust takes one file, since a kernel can be a source of keys as well as an image to check.

${TRUST_HELP}

Example:
  redder verify-image --trust db.pem /boot/vmlinuz-*
`,
  options: { trust: TEXTS, blacklist: TEXTS },
  positionals: [1, Infinity],
  async run(call) {
    const keyring = await readKeyring(call);
    await reportOnEach(call.streams, call.positionals, 'not trusted', async (path) => {
      const { content } = await readShipped(call.streams, path);
      return [`trusted: signed by ${keyring.verifyImage(content).signer}`];
    });
  },
};
