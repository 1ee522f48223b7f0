const threeDigits = (value) => String(Number(value.toPrecision(3)));

export const formatRatio = (ratio) => (ratio ? `${threeDigits(ratio)}x` : '');

export const formatSpeed = ({ ratio, ns }) => `${formatRatio(ratio)} (${formatTime(ns)})`;

export function formatTime(ns) {
  const scale = Math.min(3, Math.max(0, Math.floor(Math.log10(ns) / 3)));
  return `${threeDigits(ns / 1000 ** scale)} ${['ns', 'µs', 'ms', 's'][scale]}`;
}

export function formatBytes(bytes) {
  const scale = Math.abs(bytes) < 1e3 ? 0 : Math.abs(bytes) < 1e6 ? 1 : Math.abs(bytes) < 1e9 ? 2 : 3;
  return `${threeDigits(bytes / 1000 ** scale)} ${['B', 'kB', 'MB', 'GB'][scale]}`;
}

/** A Markdown table, aligned so that it also reads in a terminal. Cells beyond the head's are left out. */
export function table(head, rows) {
  const widths = head.map((_, column) => Math.max(3, ...[head, ...rows].map((row) => row[column].length)));
  const line = (cells) => `| ${widths.map((width, column) => cells[column].padEnd(width)).join(' | ')} |`;
  return [head, widths.map((width) => '-'.repeat(width)), ...rows].map(line).join('\n');
}
