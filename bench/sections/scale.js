// Large inputs, memory and start-up, each measured by probe.js in a fresh process.
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { jobs } from '../jobs/five.js';
import { formatBytes, formatRatio, formatTime, table } from '../harness/report.js';

const PROBE = fileURLToPath(new URL('../probes/scale.js', import.meta.url));
export const probe = (name, argument, ...flags) =>
  JSON.parse(execFileSync(process.execPath, ['--expose-gc', ...flags, PROBE, name, argument]));
export const bestOf = (rounds, measure, timeOf) =>
  Array.from({ length: rounds }, measure).sort((a, b) => timeOf(a) - timeOf(b))[0];

export function runScale({ quick, rounds }) {
  const counts = quick ? [10_000, 100_000] : [100_000, 1_000_000];
  const mebibytes = quick ? 16 : 256;
  const lists = {
    signedCrl: 'signed CRL',
    lookUp: '`findRevoked`',
    sequenceOf: 'SEQUENCE OF',
    setOf: 'unsorted SET OF',
  };
  const cases = [
    ...Object.entries(lists).flatMap(([name, title]) =>
      counts.map((count) => [`${title}, ${count.toLocaleString('en')} entries`, name, count]),
    ),
    [`${mebibytes} MiB OCTET STRING, copied`, 'hugeString', mebibytes * 2 ** 20],
    [`${mebibytes} MiB OCTET STRING, reserved`, 'hugeReserve', mebibytes * 2 ** 20],
    [`${mebibytes} MiB attached to a CMS signature`, 'attachedCms', mebibytes * 2 ** 20],
    [`${4 * mebibytes} MiB OCTET STRING, in chunks`, 'hugeChunks', 4 * mebibytes * 2 ** 20],
  ];
  const data = cases.map(([title, name, size]) => ({
    title,
    ...bestOf(
      Math.min(rounds, 3),
      () => probe(name, size),
      ({ ns }) => ns,
    ),
  }));
  const rows = data.map(({ title, ns, length, peak }) => [
    title,
    formatTime(ns),
    formatBytes(length),
    `${(Math.max(peak, 0) / length).toFixed(2)}x (${formatBytes(Math.max(peak, 0))})`,
  ]);
  return { data, text: table(['scale', 'Time', 'Message', 'Peak memory over input, against the message'], rows) };
}

export function runMemory({ quick }) {
  const calls = quick ? 500_000 : 10_000_000;
  const { afterMany, afterHuge } = probe('retained', calls);
  const data = [
    ...jobs.map(({ id, title }) => ({
      title: `allocated per message, reused Writer: ${title}`,
      bytes: probe('allocation', id),
    })),
    { title: `held after ${calls.toLocaleString('en')} encode() calls`, bytes: afterMany },
    { title: 'held after one more of 64 MiB', bytes: afterHuge },
  ];
  return {
    data,
    text: table(
      ['memory', 'Bytes'],
      data.map(({ title, bytes }) => [title, formatBytes(bytes)]),
    ),
  };
}

export function runStartUp({ rounds }) {
  const total = ({ load, first }) => load + first;
  const data = ['redder', 'redder, fallback', 'asn1', 'asn1js'].map((name) => ({
    name,
    ...bestOf(rounds, () => probe('firstEncode', name), total),
  }));
  const rows = data.map((row) => [
    row.name,
    formatTime(row.load),
    formatTime(row.first),
    formatRatio(total(row) / total(data[2])),
  ]);
  return { data, text: table(['time to the first encode', 'Import', 'First call', 'Both, against asn1'], rows) };
}
