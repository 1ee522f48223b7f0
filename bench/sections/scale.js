// Large inputs, each in a fresh process.
import { fastestOf, probe } from '../harness/probe.js';
import { formatBytes, formatTime, table } from '../harness/report.js';

export function run({ quick, rounds }) {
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
    ...fastestOf(Math.min(rounds, 2), () => probe('scale', name, size)),
  }));
  const rows = data.map(({ title, ns, length, peak }) => [
    title,
    formatTime(ns),
    formatBytes(length),
    `${(Math.max(peak, 0) / length).toFixed(2)}x (${formatBytes(Math.max(peak, 0))})`,
  ]);
  return { data, text: table(['scale', 'Time', 'Message', 'Peak memory over input, against the message'], rows) };
}
