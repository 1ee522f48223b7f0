// Small ELF files, by chapter 4 of the System V ABI.

export const BASE_ADDRESS = 0xc100_0000n;
export const DATA_OFFSET = 0x100;

function fieldWriter({ bits = 64, bigEndian = false }) {
  const integer = (length) => (value) => {
    const bytes = Buffer.alloc(8);
    bytes.writeBigUInt64LE(BigInt(value));
    return bigEndian ? bytes.subarray(0, length).reverse() : bytes.subarray(0, length);
  };
  return { half: integer(2), int: integer(4), word: integer(bits / 8) };
}

/** A file with one section of `data`. `symbols` maps names to an offset in it and a size; with none it is stripped. */
export function elfFile({ data, name = '.init.data', symbols, type = 2, ...format }) {
  const { bits = 64, bigEndian = false } = format;
  const { half, int, word } = fieldWriter(format);
  const strings = `\0${[name, ...Object.keys(symbols ?? {})].join('\0')}\0`;
  const nameOf = (text) => int(strings.indexOf(`\0${text}\0`) + 1);
  const symbolTable = Buffer.concat(
    Object.entries(symbols ?? {}).flatMap(([text, [offset, size = 0]]) => {
      const place = [word(BASE_ADDRESS + BigInt(offset)), word(size)];
      const section = [half(0), half(1)];
      return bits === 64 ? [nameOf(text), ...section, ...place] : [nameOf(text), ...place, ...section];
    }),
  );
  const stringsOffset = DATA_OFFSET + data.length;
  const symbolsOffset = stringsOffset + strings.length;
  const header = (kind, flags, address, offset, size, link = 0, text = int(0)) =>
    Buffer.concat([text, int(kind), ...[flags, address, offset, size].map(word), int(link), int(0), word(0), word(0)]);
  const headers = [
    header(0, 0, 0, 0, 0),
    header(1, 3, BASE_ADDRESS, DATA_OFFSET, data.length, 0, nameOf(name)),
    header(3, 0, 0, stringsOffset, strings.length),
    ...(symbols ? [header(2, 0, 0, symbolsOffset, symbolTable.length, 2)] : []),
  ];
  const identification = Buffer.concat([Buffer.from('\x7fELF'), Buffer.of(bits / 32, bigEndian ? 2 : 1, 1)], 16);
  const places = [0, 0, symbolsOffset + symbolTable.length].map(word);
  const counts = [0, 0, 0, headers[0].length, headers.length, 2].map(half);
  const start = Buffer.concat([identification, half(type), half(0), int(1), ...places, int(0), ...counts], DATA_OFFSET);
  return Buffer.concat([start, data, Buffer.from(strings), symbolTable, ...headers]);
}

export function moduleFile(name, { release = '6.12.0', more = '' } = {}) {
  const data = Buffer.from(`license=GPL\0${more}\0name=${name}\0vermagic=${release} SMP\0`);
  return elfFile({ type: 1, name: '.modinfo', data });
}

/** A vmlinux as certs/system_certificates.S lays it out, and its System.map. The first certificate signs modules. */
export function kernelFile(builtIn, { capacity = 4096, inserted = Buffer.alloc(0), stripped = false, ...format } = {}) {
  const { int, word } = fieldWriter(format);
  const aligned = (offset, alignment) => alignment * Math.ceil(offset / alignment);
  const list = Buffer.concat([...builtIn, inserted]);
  const area = list.length - inserted.length;
  const used = aligned(area + capacity, 4);
  const lengths = aligned(used + 4, 8);
  const data = Buffer.alloc(lengths + 16);
  data.set(list);
  data.set(int(inserted.length), used);
  data.set(word(list.length), lengths);
  data.set(word(builtIn[0]?.length ?? 0), lengths + 8);
  const symbols = {
    system_certificate_list_size: [lengths],
    system_certificate_list: [0],
    ...(capacity > 0 && { system_extra_cert_used: [used], system_extra_cert: [area, capacity] }),
  };
  const lineOf = ([name, [offset]]) => `${(BASE_ADDRESS + BigInt(offset)).toString(16)} D ${name}\n`;
  return {
    vmlinux: elfFile({ ...format, data, symbols: stripped ? undefined : symbols }),
    systemMap: Object.entries(symbols).map(lineOf).join(''),
  };
}
