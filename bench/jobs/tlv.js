// Takes DER apart and spells it in other ways, with no help from redder. Tags have one octet.

const CONSTRUCTED = 0x20;

/** The values that lie between two offsets, each with its `children` or its `content`. */
export function parseValues(der, start = 0, end = der.length) {
  const values = [];
  for (let offset = start; offset < end;) {
    const tag = der[offset];
    const lengthOctets = der[offset + 1] > 0x80 ? der[offset + 1] - 0x80 : 0;
    const length = lengthOctets > 0 ? der.readUIntBE(offset + 2, lengthOctets) : der[offset + 1];
    const from = offset + 2 + lengthOctets;
    const to = from + length;
    if (tag & CONSTRUCTED) values.push({ tag, offset, children: parseValues(der, from, to) });
    else values.push({ tag, offset, header: der.subarray(offset, from), content: der.subarray(from, to) });
    offset = to;
  }
  return values;
}

function withFourOctets(tag, content) {
  const header = Buffer.of(tag, 0x84, 0, 0, 0, 0);
  header.writeUInt32BE(content.length, 2);
  return Buffer.concat([header, content]);
}

const withEndOfContents = (tag, content) => Buffer.concat([Buffer.of(tag, 0x80), content, Buffer.of(0, 0)]);

/** Without `spellPrimitive`, primitive values stay as they are. */
function respell(der, spellConstructed, spellPrimitive) {
  function spell({ tag, children, header, content }) {
    if (children) return spellConstructed(tag, Buffer.concat(children.map(spell)));
    return spellPrimitive ? spellPrimitive(tag, content) : Buffer.concat([header, content]);
  }
  return spell(parseValues(der)[0]);
}

export const fourOctetsOnConstructed = (der) => respell(der, withFourOctets);
export const fourOctetsEverywhere = (der) => respell(der, withFourOctets, withFourOctets);
export const indefiniteLengths = (der) => respell(der, withEndOfContents);

const primitivesOf = (value) => value.children?.flatMap(primitivesOf) ?? [value];

/** A copy in which the last value that has `tag` is tagged as a REAL, which no job has. */
export function withWrongLastTag(der, tag) {
  const { offset } = primitivesOf(parseValues(der)[0]).findLast((value) => value.tag === tag);
  const copy = Buffer.from(der);
  copy[offset] = 0x09;
  return copy;
}
