import { encodePem, readDer } from '../pem/index.js';
import { inField, quoted } from '../support/errors.js';
import { toJson } from '../support/to-json.js';
import {
  checkPolicy,
  createTpmKey,
  formatPolicy,
  parsePolicy,
  policyAuthValue,
  policyPassword,
  readPublicArea,
  readTpmKey,
  type TpmKey,
  TpmKeyType,
  type TpmPolicy,
  writeTpmKey,
} from '../tpm/index.js';
import { type Command, FLAG, type Invocation, oneOf, OUT, TEXT, UsageError } from './command.js';
import { readInput, warn, writeOutput } from './io.js';

const TYPES = Object.keys(TpmKeyType) as (keyof typeof TpmKeyType)[];
const MAX_FILE_LENGTH = 16 * 2 ** 20;
const CREATE_OPTIONS = {
  public: TEXT,
  private: TEXT,
  secret: TEXT,
  policy: TEXT,
  type: TEXT,
  description: TEXT,
  password: FLAG,
  'rsa-parent': FLAG,
  'four-byte-parent': FLAG,
  'out-format': TEXT,
};

function parentOf(call: Invocation): number | undefined {
  const text = call.option('parent');
  if (text === undefined) return undefined;
  if (/^(0x)?[\da-f]{8}$/i.test(text)) return parseInt(text, 16);
  throw new UsageError(`--parent is a handle in hex, such as 0x81000001, not ${quoted(text)}`);
}

/** Why a file that is valid may still fail where it is used. */
function doubtsAbout({ policy, emptyAuth, pubkey, parent }: TpmKey, format: string): string[] {
  const asksForPassword = policy?.some(({ commandCode }) =>
    [policyAuthValue(), policyPassword()].some((each) => each.commandCode === commandCode),
  );
  return [
    asksForPassword &&
      emptyAuth &&
      'the policy asks for the password, but without --password the file says that there is none',
    !policy &&
      readPublicArea(pubkey).policyDigest.length > 0 &&
      'the key has a policy digest, but without --policy the file cannot satisfy it',
    format === 'hex' &&
      parent >>> 24 !== 0x81 &&
      'Linux loads a key only under a persistent parent, such as --parent 0x81000001',
  ].filter((doubt) => typeof doubt === 'string');
}

async function create(call: Invocation): Promise<string | Uint8Array> {
  if (call.positionals.length > 1) throw new UsageError('create takes its files as options');
  const [publicPath, privatePath] = [call.required('public'), call.required('private')];
  const [secretPath, policyPath] = [call.option('secret'), call.option('policy')];
  const format = call.option('out-format', ['pem', 'der', 'hex']) ?? 'pem';
  const type = call.option('type', TYPES);
  const read = async <Result>(path: string, parse: (bytes: Uint8Array) => Result): Promise<Result> => {
    const bytes = await readInput(call.streams, path, MAX_FILE_LENGTH);
    return inField(path, () => parse(bytes));
  };
  const policy = policyPath === undefined ? undefined : await read(policyPath, parsePolicy);
  if (policy?.length === 0) throw new Error(`${policyPath} holds no policy command`);
  const key = createTpmKey({
    type: type && TpmKeyType[type],
    parent: parentOf(call),
    pubkey: await read(publicPath, readDer),
    privkey: await read(privatePath, readDer),
    secret: secretPath === undefined ? undefined : await read(secretPath, readDer),
    policy,
    emptyAuth: !call.flag('password'), // always written, since readers disagree on what its absence means
    description: call.option('description'),
    rsaParent: call.flag('rsa-parent'),
  });
  const { result, reason } = checkPolicy(key);
  if (result === 'mismatch') throw new Error(reason);
  const output = writeTpmKey(key, { format, fourByteParent: call.flag('four-byte-parent') });
  for (const doubt of doubtsAbout(key, format)) warn(call.streams, doubt);
  return format === 'hex' ? `${output as string}\n` : output;
}

async function show(call: Invocation): Promise<string> {
  const misplaced = Object.keys(CREATE_OPTIONS).find((name) => call.flag(name));
  if (misplaced) throw new UsageError(`--${misplaced} goes with create`);
  const parent = parentOf(call);
  const key = readTpmKey(await readInput(call.streams, call.positionals[1], MAX_FILE_LENGTH), { parent });
  const { subjectPublicKeyInfo, ...area } = readPublicArea(key.pubkey);
  const lines = (policy: TpmPolicy[]): string[] => formatPolicy(policy).split('\n').slice(0, -1);
  return toJson({
    type: TYPES.find((name) => TpmKeyType[name] === key.type),
    parent: `0x${key.parent.toString(16)}`,
    emptyAuth: key.emptyAuth,
    description: key.description,
    rsaParent: key.rsaParent,
    ...area,
    policy: key.policy && lines(key.policy),
    authPolicy: key.authPolicy?.map(({ name, policy }) => ({ name, policy: lines(policy) })),
    policyCheck: checkPolicy(key),
    publicKey: subjectPublicKeyInfo && encodePem('PUBLIC KEY', subjectPublicKeyInfo),
  });
}

export const tpmKeyCommand: Command = {
  summary: 'build or show a TPM 2.0 key file',
  help: `Usage: redder tpm-key create --public FILE --private FILE [OPTION]...
       redder tpm-key show [--parent HANDLE] [FILE]

create builds a TSS2 PRIVATE KEY file from TPM2B blobs. show prints what one holds, as JSON.

  --public FILE        the TPM2B_PUBLIC, as tpm2_create -u writes it
  --private FILE       the TPM2B_PRIVATE, as tpm2_create -r writes it
  --parent HANDLE      the default is 0x40000001; show needs it for the kernel's older form
  --password           the key has a password
  --policy FILE        a line of hex for each command; it has to match the key's digest
  --secret FILE        the seed of an importable key
  --type TYPE          loadable, importable or sealedData; the default follows from the blobs
  --description TEXT   a note to store with the key
  --rsa-parent         the primary key is RSA
  --four-byte-parent   write the parent in the form that GRUB reads
  --out-format FORMAT  pem (default), der or hex
  -o, --out FILE       write to FILE

Examples:
  redder tpm-key create --public k.pub --private k.priv --parent 0x81000001 --out k.pem
  redder tpm-key show k.pem
`,
  options: { ...CREATE_OPTIONS, parent: TEXT, ...OUT },
  positionals: [1, 2],
  async run(call) {
    const action = { create, show }[oneOf('the action', call.positionals[0], ['create', 'show'])];
    await writeOutput(call.streams, call.option('out'), await action(call), action === create ? 0o600 : undefined);
  },
};
