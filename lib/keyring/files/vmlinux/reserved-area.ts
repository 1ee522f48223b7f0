import { Asn1Error } from '../../../index.js';
import { fieldError } from '../../../support/errors.js';
import type { ElfFile, ElfSymbol } from '../elf.js';
import { AREA, AREA_USED, holdsOnlyCertificates, LIST, LIST_LENGTH, MAX_ALIGNMENT } from './list.js';

/** Where a vmlinux has room for one more certificate. Offsets are in the file. */
export interface ReservedArea {
  readonly offset: number;
  readonly capacity: number;
  /** The length of the list without an inserted certificate. */
  readonly builtInLength: number;
  /** The length of a certificate that was inserted before, or zero. */
  readonly usedLength: number;
  readonly usedOffset: number;
  readonly listLengthOffset: number;
}

type Symbols = ReadonlyMap<string, ElfSymbol>;

export const USED_LENGTH = 4;
const NAMES = [LIST, AREA, AREA_USED, LIST_LENGTH];

/** Each line of a System.map is an address, a type and a name. */
function readSystemMap(text: string): Symbols {
  const lines = new RegExp(`^[ \\t]*([\\da-fA-F]{1,16})[ \\t]+\\w[ \\t]+(${NAMES.join('|')})[ \\t]*$`, 'gm');
  const symbols = new Map<string, ElfSymbol>();
  for (const [, address, name] of text.matchAll(lines)) {
    if (symbols.has(name)) throw fieldError('INVALID_VALUE', 'systemMap', `it has ${name} twice`);
    symbols.set(name, { address: BigInt(`0x${address}`), size: 0 });
  }
  return symbols;
}

function checkComplete(symbols: Symbols, source: string): void {
  const missing = NAMES.find((name) => !symbols.has(name));
  if (missing === AREA) {
    throw new Asn1Error('MISSING_FIELD', 'the kernel has no reserved area; it needs CONFIG_SYSTEM_EXTRA_CERTIFICATE');
  }
  if (missing) throw new Asn1Error('MISSING_FIELD', `${source} has no symbol ${missing}`);
}

/** The area that the symbols point to; undefined unless the bytes there are laid out as a list and its area are. */
function areaAt(elf: ElfFile, symbols: Symbols): ReservedArea | undefined {
  const { fields, wordLength } = elf;
  const base = symbols.get(LIST)!.address;
  const [, area, used, listLength] = NAMES.map((name) => Number(symbols.get(name)!.address - base));
  // A map has no sizes. What then counts too is the padding before the next symbol.
  const capacity = symbols.get(AREA)!.size || used - area;
  const padding = listLength - used - USED_LENGTH;
  if (area < 0 || capacity <= 0 || area + capacity > used || padding < 0 || padding >= MAX_ALIGNMENT) return undefined;

  const start = elf.offsetOf(base, listLength + wordLength);
  if (start === undefined) return undefined;
  const usedLength = fields.number(start + used, USED_LENGTH);
  if (usedLength > capacity || fields.number(start + listLength, wordLength) !== area + usedLength) return undefined;
  const builtIn = fields.bytes.subarray(start, start + area);
  // An inserted certificate is not looked at, since the kernel's own tool puts any bytes there.
  const unused = fields.bytes.subarray(start + area + usedLength, start + used);
  if (!holdsOnlyCertificates(builtIn) || unused.some((byte) => byte !== 0)) return undefined;
  return {
    offset: start + area,
    capacity,
    builtInLength: area,
    usedLength,
    usedOffset: start + used,
    listLengthOffset: start + listLength,
  };
}

function findBySymbolTable(elf: ElfFile, symbols: Symbols): ReservedArea {
  checkComplete(symbols, 'the kernel');
  const area = areaAt(elf, symbols);
  if (area) return area;
  throw new Asn1Error('MALFORMED', "the kernel's list of certificates is not as its symbols say");
}

function findBySystemMap(elf: ElfFile, systemMap: string): ReservedArea {
  const symbols = readSystemMap(systemMap);
  checkComplete(symbols, 'the System.map');
  const area = areaAt(elf, symbols);
  if (!area) throw fieldError('INVALID_VALUE', 'systemMap', 'it is not the map of this build of the kernel');
  // An empty list is all zeros, as much else in a kernel is.
  if (area.builtInLength === 0) {
    throw fieldError(
      'UNSUPPORTED',
      'systemMap',
      'it points to no certificate, so it cannot be checked; insert before the kernel is stripped',
    );
  }
  return area;
}

/** Finds the area by the file's own symbols or, in a stripped file, by the text of its System.map. */
export function findReservedArea(elf: ElfFile, systemMap: string | undefined): ReservedArea {
  const symbols = elf.symbols(NAMES);
  if (symbols && (symbols.size > 0 || systemMap === undefined)) return findBySymbolTable(elf, symbols);
  if (systemMap !== undefined) return findBySystemMap(elf, systemMap);
  throw fieldError('MISSING_FIELD', 'systemMap', 'the kernel is stripped, so its System.map is needed');
}
