import { encodePem } from '../../pem/index.js';
import { toJson } from '../../support/to-json.js';
import {
  checkPolicy,
  formatPolicy,
  readPublicArea,
  readTpmKey,
  type TpmKey,
  TpmKeyType,
  type TpmPolicy,
} from '../../tpm/index.js';
import { type Invocation, UsageError } from '../command.js';
import { readInput, writeOutput } from '../io.js';
import { checkFiles, filesOf, keyIn, MAX_FILE_LENGTH } from './files.js';
import { parentOf, TYPE_NAMES } from './options.js';

function policyLines(policy: TpmPolicy[]): string[] {
  return formatPolicy(policy).split('\n').slice(0, -1);
}

function describe(key: TpmKey): string {
  const { subjectPublicKeyInfo, ...area } = readPublicArea(key.pubkey);
  return toJson({
    type: TYPE_NAMES.find((name) => TpmKeyType[name] === key.type),
    parent: `0x${key.parent.toString(16)}`,
    emptyAuth: key.emptyAuth,
    description: key.description,
    rsaParent: key.rsaParent,
    ...area,
    policy: key.policy && policyLines(key.policy),
    authPolicy: key.authPolicy?.map(({ name, policy }) => ({ name, policy: policyLines(policy) })),
    policyCheck: checkPolicy(key),
    publicKey: subjectPublicKeyInfo && encodePem('PUBLIC KEY', subjectPublicKeyInfo),
  });
}

export async function show(call: Invocation): Promise<void> {
  const inputPath: string | undefined = call.positionals[1];
  const outPath = call.option('out');
  const parent = parentOf(call);
  await checkFiles([{ name: 'the input', path: inputPath ?? '-' }], filesOf(call, ['out']));
  const existingKey = outPath !== undefined && (await keyIn(outPath));
  if (existingKey) throw new UsageError(`--out would overwrite the ${existingKey} ${outPath}`);

  const key = readTpmKey(await readInput(call.streams, inputPath, MAX_FILE_LENGTH), { parent });
  await writeOutput(call.streams, outPath, describe(key));
}
