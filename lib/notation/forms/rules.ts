import { Asn1Error } from '../../index.js';
import { quoted } from '../../support/errors.js';
import { type Assigned, FORM_VALUES, type LeafForm, type LeafName } from '../model.js';
import { similarNames } from '../names.js';
import { ONE_WORD_TYPES, TIME_TYPES } from '../parse/keywords.js';
import { isTypeName, type Token } from '../parse/lexer.js';

// The entries of the option `as`, each with what its key names.

/**
 * What the value of a type is in JavaScript, in place of the usual one.
 *
 * - `'text'`: an OCTET STRING as a string, which is UTF-8 on the wire.
 * - `'textOrBytes'`: an OCTET STRING as a string if it is valid UTF-8, and else as bytes.
 * - `'number'`: an INTEGER as a safe number.
 * - `'unsigned'`: an INTEGER as the bytes of its magnitude.
 * - `'named'`: an INTEGER as the name of its number, or as the number if it has none.
 * - `'wholeSeconds'`: a GeneralizedTime as a Date that is written with no fraction.
 * - `'encoded'`: any type as its encoding. An open type or a CONTAINING is not followed.
 */
export type ValueForm = LeafForm | 'encoded';

const FORMS: readonly string[] = [...Object.keys(FORM_VALUES), 'encoded'];

/** The step of a path that leads to the items of a list. */
export const ITEMS = '[]';

export interface Rule {
  /** As the caller wrote it. */
  readonly key: string;
  readonly form: ValueForm;
  /** The fields and `ITEMS` that lead from the named type to the one that gets the form. */
  readonly path: readonly string[];
}

/** The built-in types that a key can name. */
export type BuiltIn = Exclude<LeafName, 'integer'> | 'enumerated';

export interface Rules {
  readonly forBuiltIns: ReadonlyMap<BuiltIn, Rule>;
  /** By the name of each assignment, where it is written. The least specific rule comes first. */
  readonly forAssignments: ReadonlyMap<Token, readonly Rule[]>;
}

function builtInNames(): Map<string, BuiltIn> {
  const names = new Map<string, BuiltIn>([
    ['INTEGER', 'bigint'],
    ['ENUMERATED', 'enumerated'],
    ['OCTET STRING', 'octetString'],
    ['BIT STRING', 'bitString'],
    ['OBJECT IDENTIFIER', 'oid'],
    ['ANY', 'any'],
  ]);
  for (const [word, { name }] of ONE_WORD_TYPES) names.set(word, name as BuiltIn);
  for (const [word, name] of TIME_TYPES) names.set(word, name as BuiltIn);
  return names;
}

export function ruleError({ key }: { key: string }, reason: string): Asn1Error {
  return new Asn1Error('INVALID_ARGUMENT', `as: ${quoted(key)}: ${reason}`);
}

/** `Module.Type.field[].field`, of which all but the type may be absent. */
function parseKey(key: string): { moduleName?: string; typeName: string; path: string[] } {
  const steps = key.replaceAll(ITEMS, `.${ITEMS}`).split('.');
  const isQualified = /^[A-Z]/.test(steps[1] ?? '');
  const moduleName = isQualified ? steps.shift() : undefined;
  return { moduleName, typeName: steps[0], path: steps.slice(1) };
}

/** Finds what each key of the option `as` names. A name that several modules define stands for all of them. */
export function readRules(option: Readonly<Record<string, ValueForm>>, assignments: readonly Assigned[]): Rules {
  const isPlain = typeof option === 'object' && option !== null && !(Symbol.iterator in option);
  if (!isPlain) throw new Asn1Error('WRONG_TYPE', 'as: expected a plain object');
  const builtIns = builtInNames();
  const types = assignments.filter(({ at }) => isTypeName(at));
  const forBuiltIns = new Map<BuiltIn, Rule>();
  const forAssignments = new Map<Token, Rule[]>();

  const entries = Object.entries(option).map(([key, form]) => ({ key, form, ...parseKey(key) }));
  entries.sort((a, b) => a.path.length - b.path.length || Number(!!a.moduleName) - Number(!!b.moduleName));
  for (const { key, form, moduleName, typeName, path } of entries) {
    const rule = { key, form, path };
    if (!FORMS.includes(form)) {
      throw ruleError(rule, `a form is one of ${FORMS.join(', ')}; got ${quoted(String(form))}`);
    }
    const named = types.filter((each) => each.at.text === typeName && (!moduleName || each.moduleName === moduleName));
    for (const { at } of named) forAssignments.set(at, [...(forAssignments.get(at) ?? []), rule]);
    if (named.length > 0) continue;

    const builtIn = builtIns.get(key);
    if (!builtIn) {
      const names = [...types.map(({ name }) => name), ...builtIns.keys()];
      throw ruleError(rule, `the modules define no such type${similarNames(typeName, names)}`);
    }
    forBuiltIns.set(builtIn, rule);
  }
  return { forBuiltIns, forAssignments };
}
