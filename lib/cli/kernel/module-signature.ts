import { describeSigners } from '../../keyring/files/module/signers.js';
import { readModuleSignature, VerificationError } from '../../keyring/index.js';
import { type Command, FLAG, type Invocation, OUT, UsageError } from '../command.js';
import { writeOutput } from '../io.js';
import { checkOneOrEach, reportOnEach, rewriteEach } from './batch.js';
import { checkKeepsBinaries, checkStrippedDestination } from './destination.js';
import { packFor, readShipped, type ShippedFile, withoutSignatures } from './files.js';
import { checkKeepsInputs } from './signing.js';

function signatureOf({ content }: ShippedFile): Uint8Array {
  const parts = readModuleSignature(content);
  if (!parts) throw new VerificationError('unsigned', 'the file does not end with a module signature');
  return parts.signature;
}

function show({ streams, positionals }: Invocation): Promise<void> {
  return reportOnEach(streams, positionals, 'no signature to show', async (path) => {
    const signers = describeSigners(signatureOf(await readShipped(streams, path)));
    if (signers.length === 0) throw new VerificationError('unsigned', 'the message has no signer');
    return signers.flatMap(({ issuer, keyId, hash, algorithm }) => [
      `signer:    ${issuer ?? '(named by key identifier)'}`,
      `key ID:    ${keyId}`,
      `hash:      ${hash}`,
      `algorithm: ${algorithm}`,
    ]);
  });
}

function stripEach({ streams, positionals }: Invocation): Promise<void> {
  return rewriteEach(streams, positionals, async (path) => {
    const source = await readShipped(streams, path);
    const stripped = withoutSignatures(source.content);
    if (stripped.length === source.content.length) return [];
    return [{ path, data: await packFor(path, source, stripped) }];
  });
}

async function writePart(call: Invocation): Promise<void> {
  const source = await readShipped(call.streams, call.positionals[0]);
  const out = call.option('out');
  if (call.flag('extract')) {
    await checkKeepsInputs(out, [source.path]);
    await checkKeepsBinaries(out);
    return writeOutput(call.streams, out, signatureOf(source));
  }
  if (out !== undefined) await checkStrippedDestination(call.streams, source, out);
  return writeOutput(call.streams, out, await packFor(out, source, withoutSignatures(source.content)));
}

export const moduleSignatureCommand: Command = {
  summary: "show, strip or extract a kernel module's signature",
  help: `Usage: redder module-signature MODULE...
       redder module-signature --strip|--extract [--out FILE] MODULE
       redder module-signature --strip --each MODULE...

Shows the signer, the key ID and the hash, as modinfo does. It does not verify; verify-module does.

  --strip         write the module without its signatures
  --extract       write the signature, as PKCS #7 in DER
  --each          strip every MODULE in place; if one fails, none is changed
  -o, --out FILE  write to FILE

Examples:
  redder module-signature driver.ko.xz
  redder module-signature --extract driver.ko | redder dump
`,
  options: { strip: FLAG, extract: FLAG, each: FLAG, ...OUT },
  positionals: [1, Infinity],
  async run(call) {
    const [strips, extracts] = [call.flag('strip'), call.flag('extract')];
    if (strips && extracts) throw new UsageError('give --strip or --extract, not both');
    if (call.flag('each') && !strips) throw new UsageError('--each goes with --strip');
    if (!strips && !extracts) {
      if (call.flag('out')) throw new UsageError('--out goes with --strip or --extract');
      return show(call);
    }
    checkOneOrEach(call);
    return call.flag('each') ? stripEach(call) : writePart(call);
  },
};
