import { coreOf, naiveEncode, treeOf } from '../../support/naive-encoder.js';
import { plainInput } from './inputs.js';
import { declarer } from './schemas.js';
import { isClosed, tagged } from './types.js';

// Puts pre-encoded parts into an input.

function hasConstructedAny(node) {
  if (node.encoded) return (node.encoded[0] & 0x20) !== 0;
  return (node.children ?? [node.contained].filter(Boolean)).some(hasConstructedAny);
}

/** A part is pre-encoded as DER. So under BER its SET OFs are sorted, and no ANY in it can have CER's lengths. */
export function survivesPreencoding(type, value, rules) {
  if (!isClosed(type)) return false;
  if (rules === 'cer') return !hasConstructedAny(treeOf(type, value));
  return naiveEncode(type, value, rules).equals(naiveEncode(type, value));
}

/** A `change` for `inputOf`. The part comes from its own schema, one that was declared apart, or one with other tags. */
export const withPreencodedParts =
  (random, { declare, rules }, note) =>
  (input, { type, value }) => {
    if (!random.oneIn(4) || !survivesPreencoding(type, value, rules)) return input;
    const core = coreOf(type);
    // An ANY would take the other tags too, as a part of the whole encoding.
    const sources = ['any', 'encoded', 'rest'].includes(core.kind)
      ? [type]
      : [type, type, core, tagged(random, core), tagged(random, type)];
    const source = random.pick(sources);
    const isApart = random.oneIn(3);
    const schema = isApart ? declarer()(source) : declare(source);
    const method = random.pick(['preencode', 'embed']);
    note(method, () => `${type.kind} of ${core.kind} from ${source.kind}${isApart ? ', declared apart' : ''}`);
    if (method === 'embed') return schema.embed(naiveEncode(source, value));
    return schema.preencode(source === type ? input : plainInput(source, value));
  };
