import { readDer } from '../../pem/index.js';
import { checkPolicy, createTpmKey, parsePolicy, TpmKeyType, type TpmPolicy } from '../../tpm/index.js';
import type { Invocation } from '../command.js';
import { warn } from '../io.js';
import { checkFiles, checkKeepsPrivateKeys, filesOf, parseFile, writeAll } from './files.js';
import { keyFileOutput } from './key-output.js';
import { formatOf, parentOf, TYPE_NAMES } from './options.js';
import { policyWarnings } from './warnings.js';

async function readPolicy(call: Invocation): Promise<TpmPolicy[] | undefined> {
  const path = call.option('policy');
  if (path === undefined) return undefined;
  const policy = await parseFile(call.streams, path, parsePolicy);
  if (policy.length === 0) throw new Error(`${path} holds no policy command`);
  return policy;
}

export async function create(call: Invocation): Promise<void> {
  const publicPath = call.required('public');
  const privatePath = call.required('private');
  const secretPath = call.option('secret');
  const typeName = call.option('type', TYPE_NAMES);
  const parent = parentOf(call);
  formatOf(call); // bad usage is reported before any file is read
  await checkFiles(filesOf(call, ['public', 'private', 'secret', 'policy']), filesOf(call, ['out']));
  await checkKeepsPrivateKeys(filesOf(call, ['out']));

  const readBlob = (path: string): Promise<Uint8Array> => parseFile(call.streams, path, readDer);
  const key = createTpmKey({
    type: typeName && TpmKeyType[typeName],
    parent,
    policy: await readPolicy(call),
    pubkey: await readBlob(publicPath),
    privkey: await readBlob(privatePath),
    secret: secretPath === undefined ? undefined : await readBlob(secretPath),
    emptyAuth: !call.flag('password'), // always written, since readers disagree on what its absence means
    description: call.option('description'),
    rsaParent: call.flag('rsa-parent'),
  });
  const { result, reason } = checkPolicy(key);
  if (result === 'mismatch') throw new Error(reason);
  for (const warning of policyWarnings(key)) warn(call.streams, warning);
  await writeAll(call.streams, [keyFileOutput(call, key)]);
}
