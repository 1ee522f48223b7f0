import { join } from 'node:path';
import * as redder from '../../lib/index.js';
import { compileModules } from '../../lib/notation/index.js';
import { demandBytes, law } from '../combination/support/law.js';
import { moduleText } from '../combination/support/module-text.js';
import { moduleTypeOf } from '../combination/support/module-types.js';
import { randomType } from '../combination/support/types.js';
import { checkOutRelease } from '../support/releases.js';
import { loadTypeScript } from '../support/typescript.js';

// For random modules, the TypeScript and the JSON that 0.2.0 writes give the right bytes with today's library.

const release = checkOutRelease('0.2.0');

law('what 0.2.0 wrote still opens, whole', ({ random, subject, note }) => {
  const released = jest.requireActual(join(release, 'dist/cjs/notation/index.js'));
  const tagging = random.pick(['EXPLICIT', 'IMPLICIT', 'AUTOMATIC']);
  const type = moduleTypeOf(random, randomType({ random, depth: 1 + random.below(3), released: true }), tagging, true);
  const { text } = moduleText(random, type, tagging);
  note('module', () => text);
  const { draw, demandValue } = subject({ type, rules: 'der' });
  const { value, input, expected } = draw();
  const old = released.compileModules(text);

  const { Root } = loadTypeScript(old.toTypeScript(), redder);
  demandBytes(Root.encode(input), expected, 'its TypeScript gives the right bytes');
  demandValue(Root.decode(expected), value, 'its TypeScript gives the right value');

  const json = released.toJson(old.types.Root.decode(expected));
  const { types, fromJson } = compileModules(text);
  demandBytes(types.Root.encode(fromJson('Root', json)), expected, 'its JSON gives the right bytes');
});
