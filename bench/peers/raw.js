// asn1 has no public calls for bytes with no header, or for a whole encoding.

export function writeRaw(w, octets) {
  w._ensure(octets.length);
  w._buf.set(octets, w._offset);
  w._offset += octets.length;
}

export function readRaw(r) {
  const start = r.offset;
  r.readString(r.peek(), true);
  return r._buf.subarray(start, r.offset);
}
