// Load and first call, in a fresh process.
import { fastestOf, probe } from '../harness/probe.js';
import { formatRatio, formatTime, table } from '../harness/report.js';

export function run({ rounds }) {
  const total = ({ load, first }) => load + first;
  const data = ['redder', 'redder, fallback', 'asn1', 'asn1js'].map((name) => ({
    name,
    ...fastestOf(rounds, () => probe('startup', 'firstEncode', name), total),
  }));
  const rows = data.map((row) => [
    row.name,
    formatTime(row.load),
    formatTime(row.first),
    formatRatio(total(row) / total(data[2])),
  ]);
  return { data, text: table(['time to the first encode', 'Import', 'First call', 'Both, against asn1'], rows) };
}
