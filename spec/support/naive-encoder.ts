// A forward encoder that follows X.690 to the letter and cares nothing for speed. It shares no code with lib/.
// A type is a plain description: { kind, fields | element | inner | names, tag }.

const UNIVERSAL = {
  boolean: 1, integer: 2, bigint: 2, unsigned: 2, bitString: 3, namedBits: 3, octetString: 4, utf8Octets: 4, containing: 4,
  null: 5, oid: 6, real: 9, enumerated: 10, utf8String: 12, relativeOid: 13, sequence: 16, sequenceOf: 16, set: 17, setOf: 17,
  numericString: 18, printableString: 19, teletexString: 20, ia5String: 22, utcTime: 23, generalizedTime: 24,
  visibleString: 26, generalString: 27, universalString: 28, bmpString: 30,
  objectDescriptor: 7, videotexString: 21, graphicString: 25,
}; // prettier-ignore
const CLASSES = { application: 1, context: 2, private: 3 };

function digits(number, base) {
  const value = BigInt(number);
  return [...(value >= base ? digits(value / base, base) : []), Number(value % base)];
}
const base128 = (number) =>
  digits(number, 128n).map((digit, index, all) => (index < all.length - 1 ? digit | 0x80 : digit));

function twosComplement(number) {
  let length = 1;
  while (BigInt.asIntN(8 * length, BigInt(number)) !== BigInt(number)) length++;
  const octets = digits(BigInt.asUintN(8 * length, BigInt(number)), 256n);
  return [...Array(length - octets.length).fill(0), ...octets];
}

function real(value) {
  const special = [Infinity, -Infinity, NaN, -0].findIndex((each) => Object.is(each, value));
  if (special >= 0 || value === 0) return special >= 0 ? [0x40 + special] : [];
  const bits = new BigUint64Array(Float64Array.of(Math.abs(value)).buffer)[0];
  let mantissa = (bits % 2n ** 52n) + (bits >> 52n ? 2n ** 52n : 0n);
  let exponent = (bits >> 52n || 1n) - 1075n;
  for (; mantissa % 2n === 0n; exponent++) mantissa /= 2n;
  const exponentOctets = twosComplement(exponent);
  return [(value < 0 ? 0xc0 : 0x80) + exponentOctets.length - 1, ...exponentOctets, ...digits(mantissa, 256n)];
}

function timeText(date) {
  const parts = [
    date.getUTCMonth() + 1,
    date.getUTCDate(),
    date.getUTCHours(),
    date.getUTCMinutes(),
    date.getUTCSeconds(),
  ];
  return String(date.getUTCFullYear()).padStart(4, '0') + parts.map((part) => String(part).padStart(2, '0')).join('');
}

function primitiveContent(type, value) {
  switch (type.kind) {
    case 'boolean':
      return [value ? 0xff : 0];
    case 'null':
      return [];
    case 'real':
      return real(value);
    case 'integer':
    case 'bigint':
      return twosComplement(value);
    case 'unsigned':
      return twosComplement(BigInt(`0x0${Buffer.from(value).toString('hex')}`));
    case 'enumerated':
      return twosComplement(type.names[value]);
    case 'oid': {
      const [first, second, ...rest] = value.split('.').map(BigInt);
      return [40n * first + second, ...rest].flatMap(base128);
    }
    case 'relativeOid':
      return value.split('.').flatMap(base128);
    case 'octetString':
      return [...value];
    case 'bitString':
      return [value.unusedBits, ...value.bytes];
    case 'namedBits': {
      const set = value.map((name) => type.names[name]);
      const bits = Array.from({ length: Math.max(-1, ...set) + 1 }, (_, bit) => Number(set.includes(bit))).join('');
      return [
        (8 - (bits.length % 8)) % 8,
        ...(bits.match(/.{1,8}/g) ?? []).map((octet) => parseInt(octet.padEnd(8, '0'), 2)),
      ];
    }
    case 'utf8String':
    case 'utf8Octets':
      return [...Buffer.from(value)];
    case 'bmpString':
      return [...Buffer.from(value, 'utf16le').swap16()];
    case 'universalString':
      return [...value].flatMap((character) => [
        ...Buffer.from(character.codePointAt(0).toString(16).padStart(8, '0'), 'hex'),
      ]);
    case 'utcTime':
      return [...Buffer.from(`${timeText(value).slice(2)}Z`)];
    case 'generalizedTime':
      return [...Buffer.from(`${timeText(value)}${String(value.getUTCMilliseconds() / 1000).slice(1)}Z`)];
    case 'containing':
      return [...naiveEncode(type.inner, value)];
    default:
      return [...Buffer.from(value, 'latin1')];
  }
}

function serialize({ tagClass, number, constructed, content }) {
  const first = tagClass * 64 + (constructed ? 32 : 0);
  const identifier = number < 31 ? [first + number] : [first + 31, ...base128(number)];
  const length = digits(content.length, 256n);
  return [...identifier, ...(content.length < 128 ? [] : [0x80 + length.length]), ...length, ...content];
}

function children(type, value) {
  if (type.element) {
    const items = value.map((item) => serialize(build(type.element, item)));
    return type.kind === 'setOf' ? items.sort((a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b))) : items;
  }
  const isWritten = (field) =>
    value[field.name] !== undefined &&
    !('default' in field && naiveEncode(field.type, value[field.name]).equals(naiveEncode(field.type, field.default)));
  const nodes = type.fields.filter(isWritten).map((field) => build(field.type, value[field.name]));
  return (type.kind === 'set' ? nodes.sort((a, b) => a.tagClass - b.tagClass || a.number - b.number) : nodes).map(
    serialize,
  );
}

function build(type, value) {
  if (type.tag) {
    const inner = build(type.inner, value);
    const tag = { tagClass: CLASSES[type.tag.tagClass], number: type.tag.number };
    return type.kind === 'implicit' ? { ...inner, ...tag } : { ...tag, constructed: true, content: serialize(inner) };
  }
  if (type.kind === 'choice') {
    const field = type.fields.find(({ name }) => name in value);
    return build(field.type, value[field.name]);
  }
  const constructed = Boolean(type.fields ?? type.element);
  const content = constructed ? children(type, value).flat() : primitiveContent(type, value);
  return { tagClass: 0, number: UNIVERSAL[type.kind], constructed, content };
}

export function naiveEncode(type, value) {
  return Buffer.from(serialize(build(type, value)));
}
