// Published modules and messages. The files lie beside the checkout; see docs/development.md.
import { readdirSync, readFileSync } from 'node:fs';

const PROTOCOLS = new URL('../../../shared/protocols/', import.meta.url);
export const readProtocolFile = (name, file) => readFileSync(new URL(`${name}/${file}`, PROTOCOLS));

export const sourcesOf = (name) =>
  readdirSync(new URL(name, PROTOCOLS))
    .filter((file) => /\.asn1?$/.test(file))
    .map((file) => ({ name: file, text: readProtocolFile(name, file) }));
