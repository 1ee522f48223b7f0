import { Asn1Error, configure, t } from '../../../lib/index.js';
import { useDefaultTiering } from '../../support/engines.js';
import { naiveEncode } from '../../support/naive-encoder.js';
import { plainInput } from './inputs.js';
import { textOf, valueOf } from './outputs.js';
import { randomFrom } from './random.js';
import { declarationOf, declarer, show } from './schemas.js';
import { randomType } from './types.js';
import { randomValue } from './values.js';

// Runs a law over random cases. LAW_SEED picks other cases, and LAW_ROUNDS says how many each law gets.
// Round n of seed s is round 0 of seed s + n, so a failure can be run alone.

const SEED = Number(process.env.LAW_SEED ?? globalThis.LAW_SEED ?? 690);
const ROUNDS = Number(process.env.LAW_ROUNDS ?? globalThis.LAW_ROUNDS ?? 100);
const MAX_REPORTS = 12;

/** What a law returns if the case was of no use to it. */
export const UNSUITED = Symbol('unsuited');

export const hex = (bytes) => Buffer.from(bytes).toString('hex');

let currentEngine;

/** `'tiered'` is the default: closures at first, and generated code once a schema is in steady use. */
export function useEngine(engine) {
  configure({ codeGeneration: engine !== 'fallback' });
  if (engine === 'tiered') useDefaultTiering();
  currentEngine = engine;
}

/** A failure whose `claim` has no detail of the case in it, so that failures of a kind are reported once. */
class Violation extends Error {
  constructor(claim, details) {
    super(claim);
    this.details = details;
  }
}

const shortened = (text) => (text.length > 400 ? `${text.slice(0, 200)}…${text.slice(-200)}` : text);

export function demand(holds, claim, details = '') {
  if (!holds) throw new Violation(claim, details);
}

export function demandEqual(actual, expected, claim) {
  if (actual === expected) return;
  throw new Violation(claim, `expected ${shortened(String(expected))}\n     got ${shortened(String(actual))}`);
}

export const demandBytes = (actual, expected, claim) => demandEqual(hex(actual), hex(expected), claim);

/** `{ result }`, or `{ error }` if the library refuses. Anything but an Asn1Error is a failure. */
export function attempt(action) {
  try {
    return { result: action() };
  } catch (error) {
    if (error instanceof Asn1Error) return { error };
    throw error;
  }
}

/** A type with its schema, and the means to draw values of it and to judge what is decoded. */
export function subjectOf(random, type, rules, hooks = {}) {
  const declare = declarer(hooks);
  return {
    type,
    rules,
    declare,
    get schema() {
      return declare(type);
    },
    /** A generator that writes code which does not parse must not hide behind the fallback. */
    demandEngine() {
      demandEqual(
        declare(type).prepare(),
        currentEngine === 'fallback' ? 'fallback' : 'generated',
        'the engine is the one that was asked for',
      );
    },
    draw(context = {}) {
      const value = randomValue({ random, rules, ...context }, type);
      hooks.onDraw?.(value);
      return { value, input: plainInput(type, value), expected: naiveEncode(type, value, rules) };
    },
    demandValue(output, value, claim) {
      demandEqual(textOf(type, valueOf(type, output)), textOf(type, value), claim);
    },
  };
}

function roundOf(seed) {
  const random = randomFrom(seed);
  const engine = random.pick(['generated', 'generated', 'fallback', 'tiered']);
  const notes = [];
  const note = (name, describe) => notes.push(() => `${name}: ${describe()}`);

  /** `options` may fix the `type` or the `rules`, and has the hooks of `declarer` and the context of `randomType`. */
  function subject(options = {}) {
    const rules = options.rules ?? random.pick(['der', 'der', 'ber', 'cer']);
    const type = options.type ?? randomType({ random, depth: random.pick([0, 1, 1, 2, 2, 3]), ...options });
    note(`type, under ${rules}`, () => declarationOf(type));
    const onDraw = (value) => note('value', () => show(plainInput(type, value)));
    return subjectOf(random, type, rules, { ...options, onDraw });
  }
  const describe = () => [`LAW_SEED=${seed} LAW_ROUNDS=1, ${engine}`, ...notes.map((each) => each())].join('\n');
  return { random, engine, subject, note, describe };
}

/** Failures that differ only in names and numbers are of one kind. */
function kindOf(error) {
  const text = error instanceof Asn1Error ? `${error.code}: ${error.reason}` : error.message;
  return text.replace(/"[^"]*"|\[[^\]]*\]|-?\d+/g, '_').slice(0, 70);
}

/** Tests that `check` holds for every round, and shows the shortest case of each kind of failure. */
export function law(name, check, { share = 1 } = {}) {
  const rounds = Math.ceil(ROUNDS * share);
  const run = async () => {
    const reports = new Map();
    let suited = 0;
    for (let seed = SEED; seed < SEED + rounds; seed++) {
      const round = roundOf(seed);
      useEngine(round.engine);
      try {
        if ((await check(round)) !== UNSUITED) suited++;
      } catch (error) {
        const details =
          error.details ?? (error instanceof Asn1Error ? error.code : error.stack.split('\n', 4).join('\n'));
        const report = `${error.message}\n${round.describe()}\n${details}`;
        const known = reports.get(kindOf(error));
        if (known === undefined || report.length < known.length) reports.set(kindOf(error), report);
      }
    }
    if (reports.size > 0) throw new Error([...reports.values()].slice(0, MAX_REPORTS).join('\n\n'));
    expect(suited).toBeGreaterThanOrEqual(Math.floor(rounds / 25));
  };
  test(name, run, 3_600_000);
}

/** A call that has nothing to do with the case, and whose result is known. */
export function demandStillSound(claim) {
  const Probe = t.sequence({ number: t.integer(), names: t.setOf(t.ia5String()) });
  const der = Probe.encode({ number: 5, names: ['b', 'a'] });
  demandEqual(hex(der), '300b0201053106160161160162', claim);
  demandEqual(Probe.decode(der).names.join(), 'a,b', claim);
  return der;
}
