// Published protocols, compiled from their module text.
import assert from 'node:assert/strict';
import * as notation from 'redder/notation';
import { importRelease } from '../harness/library.js';
import { timeAll } from '../harness/measure.js';
import { formatBytes, formatTime, table } from '../harness/report.js';
import { fastestOf, probe } from '../harness/probe.js';
import { readProtocolFile, sourcesOf } from '../jobs/protocols.js';

function messageCases({ compileModules }, title, name, type) {
  const { samples } = JSON.parse(readProtocolFile('.', 'index.json')).find((each) => each.name === name);
  const der = readProtocolFile(name, samples.find((sample) => sample.type === type).file);
  const schema = compileModules(sourcesOf(name)).types[type];
  assert(der.equals(schema.encode(schema.decode(der))), `${title} does not encode back`);
  const inputs = Array(32).fill(der);
  return [
    {
      title: `encode ${title}, ${formatBytes(der.length)}`,
      run: (value) => schema.encode(value),
      inputs: inputs.map((each) => schema.decode(each)),
    },
    { title: `decode ${title}`, run: (each) => schema.decode(each), inputs },
  ];
}

export async function run(timing) {
  const compiling = (only) => fastestOf(Math.min(timing.rounds, 3), () => probe('notation', 'compile', only));
  const [all, one] = [compiling(''), compiling('CHFRecord')];
  const casesOf = (library) => [
    ...messageCases(library, 'a Kerberos AS-REQ', 'kerberos-4120', 'AS-REQ'),
    ...messageCases(library, 'a TAP3 batch', 'tap3-rap', 'DataInterChange'),
  ];
  const cases = casesOf(notation);
  const releasedCases = casesOf(await importRelease('notation'));
  await timeAll([...cases, ...releasedCases], timing);
  const data = [
    { title: `compile the 3GPP charging records, ${formatBytes(all.length)}, in a fresh process`, ns: all.ns },
    { title: 'compile only what CHFRecord reaches', ns: one.ns },
    { title: 'then its first encode', ns: one.first },
    ...cases.map(({ title, ns }, index) => ({ title, ns, againstRelease: releasedCases[index].ns / ns })),
  ];
  return {
    data,
    summary: data,
    text: table(
      ['module text', 'Time'],
      data.map(({ title, ns }) => [title, formatTime(ns)]),
    ),
  };
}
