// What a message allocates, and what stays held.
import { probe } from '../harness/probe.js';
import { formatBytes, table } from '../harness/report.js';
import { jobs } from '../jobs/five.js';

export function run({ quick }) {
  const calls = quick ? 500_000 : 10_000_000;
  const { afterMany, afterHuge } = probe('memory', 'retained', calls);
  const data = [
    ...jobs.map(({ id, title }) => ({
      title: `allocated per message, reused Writer: ${title}`,
      bytes: probe('memory', 'allocation', id),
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
