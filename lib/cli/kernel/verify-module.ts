import { dirname, resolve } from 'node:path';
import { type Command, type Invocation, type Option, TEXTS, UsageError } from '../command.js';
import { warn } from '../io.js';
import { reportOnEach } from './batch.js';
import { hasCheckThatKernelLacks } from './compression.js';
import { looksLikeModule, readShipped } from './files.js';
import { readKeyring, TRUST_HELP } from './trust.js';

/** The files after the option belong to it, up to the first module. */
const FILES: Option = { ...TEXTS, roleOf: async (path) => ((await looksLikeModule(path)) ? 'input' : 'unknown') };

/** In `--trust mok.der build/*`, a certificate that lies among the modules would come to vouch for them. */
function checkStrayAnchors(call: Invocation): void {
  const folderOf = (path: string): string => dirname(resolve(path));
  const followers = call.followers('trust');
  const named = call.list('trust').filter((path) => !followers.includes(path));
  const modulesFolder = folderOf(call.positionals[0]);
  if (named.some((path) => folderOf(path) === modulesFolder)) return;
  const stray = followers.find((path) => folderOf(path) === modulesFolder);
  if (stray === undefined) return;
  const advice = 'give it a --trust of its own, or put -- before the files to check';
  if (call.positionals.length > 1) throw new UsageError(`${stray} lies among the modules; ${advice}`);
  warn(call.streams, `${stray} lies beside the module, and is trusted; ${advice}`);
}

export const verifyModuleCommand: Command = {
  summary: "check kernel modules' signatures against trusted keys",
  help: `Usage: redder verify-module --trust FILE... [--blacklist FILE...] [--] MODULE...

Prints a verdict for each MODULE, which may be packed with xz, zstd or gzip.
Exits with 0 only if Linux 6.12 with these keys would trust them all, and otherwise with 1.

${TRUST_HELP}

Examples:
  redder verify-module --trust signing_key.x509 driver.ko
  redder verify-module --trust /boot/vmlinuz mok.der -- *.ko.xz
`,
  options: { trust: FILES, blacklist: FILES },
  positionals: [1, Infinity],
  async run(call) {
    checkStrayAnchors(call);
    const keyring = await readKeyring(call);
    await reportOnEach(call.streams, call.positionals, 'not trusted', async (path) => {
      const { stored, content } = await readShipped(call.streams, path);
      const { signer } = keyring.verifyModule(content);
      if (hasCheckThatKernelLacks(stored)) {
        warn(call.streams, `${path}: a kernel that unpacks modules itself needs xz --check=crc32`);
      }
      return [`trusted: signed by ${signer}`];
    });
  },
};
