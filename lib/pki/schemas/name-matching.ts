import { toHex } from '../../core/hex.js';
import { GeneralName } from './general-name.js';
import { stringIn } from './name-text.js';
import { BER, type Name } from './x509.js';

// Names match whatever their string types, their case and their runs of white space (RFC 5280 7.1). As in OpenSSL, that
// goes for ASCII only: beyond it, names that differ never match.

function comparableValue(value: Uint8Array): string {
  const text = stringIn(value);
  if (text === undefined) return `#${toHex(value)}`;
  const words = text.split(/[\t-\r ]+/).filter((word) => word !== '');
  return JSON.stringify(words.join(' ').replace(/[A-Z]+/g, (capitals) => capitals.toLowerCase()));
}

/** A string that is the same for two names just if they match. */
export function comparableName(name: Name): string {
  const parts = name.map((rdn) => rdn.map(({ type, value }) => `${type}=${comparableValue(value)}`));
  return parts.map((attributes) => attributes.sort().join('+')).join(',');
}

export function isSameName(a: Name, b: Name): boolean {
  return comparableName(a) === comparableName(b);
}

/** Like `comparableName`. Any kind but a directoryName has to be the same to the byte. */
export function comparableGeneralName(name: GeneralName): string {
  return name.directoryName ? comparableName(name.directoryName) : toHex(GeneralName.encode(name, BER));
}
