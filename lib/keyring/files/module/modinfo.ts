import { ElfFile, elfKind } from '../elf.js';

/** Which module a file is. */
export interface ModuleIdentity {
  readonly name: string | undefined;
  /** The release of the kernel that it was built for. */
  readonly release: string | undefined;
}

const MAX_MODINFO_LENGTH = 2 ** 24;

/** From `.modinfo`, which holds `key=value` strings. A file that is no module has neither field. */
export function readModuleIdentity(module: Uint8Array): ModuleIdentity {
  const section = elfKind(module) === 'relocatable' ? new ElfFile(module).section('.modinfo') : undefined;
  const text = section?.toString('utf8', 0, MAX_MODINFO_LENGTH) ?? '';
  return { name: /(?:^|\0)name=([^\0]+)/.exec(text)?.[1], release: /(?:^|\0)vermagic=([^\0 ]+)/.exec(text)?.[1] };
}
