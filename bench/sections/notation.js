// Published protocols, compiled from their module text. The files lie beside the checkout; see docs/development.md.
import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { compileModules } from 'redder/notation';
import { timeAll } from '../harness/measure.js';
import { formatBytes, formatTime, table } from '../harness/report.js';
import { bestOf, probe } from './scale.js';

const PROTOCOLS = new URL('../../../shared/protocols/', import.meta.url);
const read = (name, file) => readFileSync(new URL(`${name}/${file}`, PROTOCOLS));

export const sourcesOf = (name) =>
  readdirSync(new URL(name, PROTOCOLS))
    .filter((file) => /\.asn1?$/.test(file))
    .map((file) => ({ name: file, text: read(name, file) }));

function messageCases(title, name, type) {
  const { samples } = JSON.parse(read('.', 'index.json')).find((each) => each.name === name);
  const der = read(name, samples.find((sample) => sample.type === type).file);
  const schema = compileModules(sourcesOf(name)).types[type];
  assert(der.equals(schema.encode(schema.decode(der))), `${title} does not encode back`);
  const inputs = Array(32).fill(der);
  return [
    {
      title: `encode ${title}, ${formatBytes(der.length)}`,
      run: (value) => schema.encode(value),
      inputs: inputs.map((each) => schema.decode(each)),
    },
    { title: 'decode it', run: (each) => schema.decode(each), inputs },
  ];
}

export async function runNotation(timing) {
  const compiling = (only) =>
    bestOf(
      Math.min(timing.rounds, 5),
      () => probe('compile', only),
      ({ ns }) => ns,
    );
  const [all, one] = [compiling(''), compiling('CHFRecord')];
  const cases = [
    ...messageCases('a Kerberos AS-REQ', 'kerberos-4120', 'AS-REQ'),
    ...messageCases('a TAP3 batch', 'tap3-rap', 'DataInterChange'),
  ];
  await timeAll(cases, timing);
  const data = [
    { title: `compile the 3GPP charging records, ${formatBytes(all.length)}, in a fresh process`, ns: all.ns },
    { title: 'compile only what CHFRecord reaches', ns: one.ns },
    { title: 'then its first encode', ns: one.first },
    ...cases.map(({ title, ns }) => ({ title, ns })),
  ];
  return {
    data,
    text: table(
      ['module text', 'Time'],
      data.map(({ title, ns }) => [title, formatTime(ns)]),
    ),
  };
}
