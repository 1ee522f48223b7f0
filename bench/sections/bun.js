// The five jobs under Bun, with the closest peers.
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { runSection } from '../harness/sections.js';

const BUN = fileURLToPath(new URL('../../spec/runtimes/node_modules/bun-1.5/bin/bun', import.meta.url));

export function run(timing) {
  if (!existsSync(BUN)) return { text: 'Not measured. To install Bun, run `npm ci --prefix spec/runtimes`.' };
  const bunTiming = { ...timing, rounds: Math.min(timing.rounds, 5), only: '^redder( [\\d.]+)?$' };
  const [encode, decode] = ['encode', 'decode'].map((name) => runSection(name, bunTiming, [BUN, '--no-install']));
  return {
    data: { encode: encode.data, decode: decode.data },
    text: `On Bun 1.5:\n\n${encode.text}\n\n${decode.text}`,
  };
}
