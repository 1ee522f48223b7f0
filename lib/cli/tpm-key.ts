import { type Command, FLAG, type Invocation, oneOf, OUT, TEXT, UsageError } from './command.js';
import { create } from './tpm/create.js';
import { show } from './tpm/show.js';
import { wrap } from './tpm/wrap.js';

const COMMON_OPTIONS = { parent: TEXT, ...OUT };
const KEY_FILE_OPTIONS = { description: TEXT, 'four-byte-parent': FLAG, 'out-format': TEXT };
const CREATE_OPTIONS = {
  ...KEY_FILE_OPTIONS,
  public: TEXT,
  private: TEXT,
  secret: TEXT,
  policy: TEXT,
  type: TEXT,
  password: FLAG,
  'rsa-parent': FLAG,
};
const WRAP_OPTIONS = {
  ...KEY_FILE_OPTIONS,
  key: TEXT,
  'parent-public': TEXT,
  'password-file': TEXT,
  'passphrase-file': TEXT,
  'out-public': TEXT,
  'out-private': TEXT,
  'out-secret': TEXT,
};

const ACTIONS = {
  create: { run: create, options: CREATE_OPTIONS },
  wrap: { run: wrap, options: WRAP_OPTIONS },
  show: { run: show, options: {} },
};
type ActionName = keyof typeof ACTIONS;
const ACTION_NAMES = Object.keys(ACTIONS) as ActionName[];

function checkUsage(call: Invocation, action: ActionName): void {
  if (action !== 'show' && call.positionals.length > 1) {
    throw new UsageError(`${action} takes its files as options, one for each; ${call.positionals[1]} is left over`);
  }
  if (action === 'wrap' && call.flag('password')) throw new UsageError('wrap reads a password from --password-file');
  for (const option of Object.keys({ ...CREATE_OPTIONS, ...WRAP_OPTIONS })) {
    if (!call.flag(option) || option in ACTIONS[action].options) continue;
    const owners = ACTION_NAMES.filter((name) => option in ACTIONS[name].options);
    throw new UsageError(`--${option} goes with ${owners.join(' or ')}`);
  }
}

export const tpmKeyCommand: Command = {
  summary: 'build, wrap or show a TPM 2.0 key file',
  help: `Usage: redder tpm-key create --public FILE --private FILE [OPTION]...
       redder tpm-key wrap --key FILE --parent-public FILE [OPTION]...
       redder tpm-key show [--parent HANDLE] [FILE]

create builds a TSS2 PRIVATE KEY file from TPM2B blobs. wrap makes one from an RSA or EC
private key, so that only one TPM can import it. show prints what a file holds, as JSON.

  --parent HANDLE         the default is 0x40000001; show needs it for the kernel's older form
  -o, --out FILE          write to FILE

create and wrap:
  --description TEXT      a note to store with the key
  --four-byte-parent      write the parent in the form that GRUB reads
  --out-format FORMAT     pem (default), der or hex

create:
  --public FILE           the TPM2B_PUBLIC, as tpm2_create -u writes it
  --private FILE          the TPM2B_PRIVATE, as tpm2_create -r writes it
  --password              the key has a password
  --policy FILE           a line of hex for each command; it has to match the key's digest
  --secret FILE           the seed of an importable key
  --type TYPE             loadable, importable or sealedData; the default follows from the blobs
  --rsa-parent            the primary key is RSA

wrap:
  --key FILE              the private key, as PEM or DER
  --passphrase-file FILE  its first line decrypts that key
  --parent-public FILE    the parent's TPM2B_PUBLIC, as tpm2_readpublic -o writes it
  --password-file FILE    its first line becomes the key's password in the TPM
  --out-public FILE       the blobs for tpm2_import's -u, -i and -s; with these three,
  --out-private FILE        the key file is written only if --out is given too
  --out-secret FILE

Examples:
  redder tpm-key create --public k.pub --private k.priv --parent 0x81000001 --out k.pem
  redder tpm-key wrap --key server.key --parent-public parent.pub --parent 0x81000001 --out k.pem
  redder tpm-key show k.pem
`,
  options: { ...COMMON_OPTIONS, ...CREATE_OPTIONS, ...WRAP_OPTIONS },
  positionals: [1, 2],
  async run(call) {
    const action = oneOf('the action', call.positionals[0], ACTION_NAMES);
    checkUsage(call, action);
    await ACTIONS[action].run(call);
  },
};
