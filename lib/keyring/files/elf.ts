import { Asn1Error } from '../../index.js';
import { asBuffer, Fields } from './fields.js';

// The sections and symbols of an ELF file, of either class and byte order (System V ABI, chapter 4).

interface Section {
  readonly nameOffset: number;
  readonly type: number;
  readonly flags: number;
  readonly address: bigint;
  readonly offset: number;
  readonly size: number;
  readonly link: number;
}

export interface ElfSymbol {
  readonly address: bigint;
  /** Zero if it is not known. */
  readonly size: number;
}

const MAGIC = '\x7fELF';
const EI_CLASS = 4;
const EI_DATA = 5;
const E_TYPE = 16;
const ELFDATA2MSB = 2;
const ET_REL = 1;
const ET_EXEC = 2;
const ET_DYN = 3;
const SHT_SYMTAB = 2;
const SHT_NOBITS = 8;
const SHF_ALLOC = 2;
const SHN_UNDEF = 0;
const SHN_XINDEX = 0xffff;
const MAX_SECTIONS = 2 ** 18;

/** The offsets of the fields that are read, by the file's class. */
const LAYOUTS = {
  1: {
    wordLength: 4,
    header: { shoff: 32, shentsize: 46, shnum: 48, shstrndx: 50 },
    section: { length: 40, flags: 8, addr: 12, offset: 16, size: 20, link: 24 },
    symbol: { length: 16, value: 4, size: 8, shndx: 14 },
  },
  2: {
    wordLength: 8,
    header: { shoff: 40, shentsize: 58, shnum: 60, shstrndx: 62 },
    section: { length: 64, flags: 8, addr: 16, offset: 24, size: 32, link: 40 },
    symbol: { length: 24, value: 8, size: 16, shndx: 6 },
  },
} as const;

const malformed = (reason: string): Asn1Error => new Asn1Error('MALFORMED', reason);

export const isElf = (file: Uint8Array): boolean => asBuffer(file).toString('latin1', 0, MAGIC.length) === MAGIC;

export const isBigEndianElf = (file: Uint8Array): boolean => file[EI_DATA] === ELFDATA2MSB;

/** From a file's first bytes. A module is relocatable, and a vmlinux is linked. */
export function elfKind(head: Uint8Array): 'relocatable' | 'linked' | undefined {
  if (!isElf(head) || head.length < E_TYPE + 2) return undefined;
  const type = new Fields(head, 'ELF file', isBigEndianElf(head)).number(E_TYPE, 2);
  if (type === ET_REL) return 'relocatable';
  return type === ET_EXEC || type === ET_DYN ? 'linked' : undefined;
}

function hasNameAt(strings: Buffer, offset: number, name: string): boolean {
  const end = offset + name.length;
  return strings[end] === 0 && strings.toString('latin1', offset, end) === name;
}

export class ElfFile {
  readonly fields: Fields;
  readonly wordLength: number;
  private readonly layout: (typeof LAYOUTS)[1 | 2];
  private readonly sections: Section[];

  constructor(file: Uint8Array) {
    if (!isElf(file)) throw malformed('not an ELF file');
    const [elfClass, byteOrder] = [file[EI_CLASS], file[EI_DATA]];
    if (elfClass !== 1 && elfClass !== 2) throw malformed('the ELF file is of neither 32 nor 64 bits');
    if (byteOrder !== 1 && byteOrder !== 2) throw malformed('the ELF file has no byte order');
    this.fields = new Fields(file, 'ELF file', isBigEndianElf(file));
    this.layout = LAYOUTS[elfClass];
    this.wordLength = this.layout.wordLength;
    this.sections = this.readSections();
  }

  /** The content of the section that has this name. */
  section(name: string): Buffer | undefined {
    if (this.sections.length === 0) return undefined;
    const index = this.fields.number(this.layout.header.shstrndx, 2);
    const names = this.strings(index === SHN_XINDEX ? this.sections[0].link : index);
    const found = this.sections.find(({ nameOffset }) => hasNameAt(names, nameOffset, name));
    return found && this.contentOf(found);
  }

  /** Those of `names` that the file defines; undefined if it has no symbol table. */
  symbols(names: readonly string[]): Map<string, ElfSymbol> | undefined {
    const table = this.sections.find(({ type }) => type === SHT_SYMTAB);
    if (!table) return undefined;
    const { fields, wordLength } = this;
    const { symbol } = this.layout;
    const strings = this.strings(table.link);
    const end = table.offset + this.contentOf(table).length;
    const found = new Map<string, ElfSymbol>();
    for (let at = table.offset; at + symbol.length <= end; at += symbol.length) {
      const nameOffset = fields.number(at, 4);
      const name = names.find((each) => hasNameAt(strings, nameOffset, each));
      if (name === undefined || fields.number(at + symbol.shndx, 2) === SHN_UNDEF) continue;
      if (found.has(name)) throw malformed(`the symbol ${name} is defined twice`);
      const address = fields.bigint(at + symbol.value, wordLength);
      found.set(name, { address, size: fields.number(at + symbol.size, wordLength) });
    }
    return found;
  }

  /** Where the file holds the `length` bytes at `address`; undefined unless they lie in one section. */
  offsetOf(address: bigint, length: number): number | undefined {
    const loaded = this.sections.filter(({ type, flags }) => type !== SHT_NOBITS && flags & SHF_ALLOC);
    const [section, other] = loaded.filter(
      (each) => address >= each.address && Number(address - each.address) + length <= each.size,
    );
    if (!section) return undefined;
    this.contentOf(section);
    const offset = section.offset + Number(address - section.address);
    const sharesBytes = (each: Section): boolean =>
      each.type !== SHT_NOBITS && each.size > 0 && each.offset < offset + length && offset < each.offset + each.size;
    // The first header is no section, and may hold a count in its size.
    if (other || this.sections.slice(1).some((each) => each !== section && sharesBytes(each))) {
      throw malformed('two sections of the ELF file overlap');
    }
    return offset;
  }

  private contentOf({ offset, size }: Section): Buffer {
    return this.fields.range(offset, size, 'a section');
  }

  private strings(index: number): Buffer {
    if (index >= this.sections.length) throw malformed('the ELF file names a string table that it does not have');
    return this.contentOf(this.sections[index]);
  }

  private readSections(): Section[] {
    const { fields } = this;
    const { header, section } = this.layout;
    const start = fields.number(header.shoff, this.wordLength);
    if (start === 0) return [];
    if (fields.number(header.shentsize, 2) !== section.length) throw malformed('the section headers have a wrong size');
    // A count that does not fit its field is kept in the first header.
    const count = fields.number(header.shnum, 2) || this.readSection(start).size;
    fields.range(start, count * section.length, 'the table of sections');
    if (count > MAX_SECTIONS) throw new Asn1Error('TOO_LARGE', `the ELF file has over ${MAX_SECTIONS} sections`);
    return Array.from({ length: count }, (_, index) => this.readSection(start + index * section.length));
  }

  private readSection(at: number): Section {
    const { fields, wordLength } = this;
    const { section } = this.layout;
    return {
      nameOffset: fields.number(at, 4),
      type: fields.number(at + 4, 4),
      flags: fields.number(at + section.flags, wordLength),
      address: fields.bigint(at + section.addr, wordLength),
      offset: fields.number(at + section.offset, wordLength),
      size: fields.number(at + section.size, wordLength),
      link: fields.number(at + section.link, 4),
    };
  }
}
