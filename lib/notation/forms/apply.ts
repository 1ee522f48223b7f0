import {
  bare,
  isInteger,
  isTagging,
  type Leaf,
  type LeafForm,
  type LeafName,
  type Modifier,
  NONE,
  type Type,
  withModifiers,
} from '../model.js';
import { similarNames } from '../names.js';
import { ITEMS, type Rule, ruleError } from './rules.js';

// What one rule of the option `as` makes of a type.

/** The type that each form is for. */
export const FORM_TYPES: Readonly<Record<LeafForm, { name: LeafName; described: string }>> = {
  text: { name: 'octetString', described: 'an OCTET STRING' },
  textOrBytes: { name: 'octetString', described: 'an OCTET STRING' },
  number: { name: 'bigint', described: 'an INTEGER' },
  unsigned: { name: 'bigint', described: 'an INTEGER that need not be negative' },
  named: { name: 'bigint', described: 'an INTEGER with named numbers, all of them safe and different' },
  wholeSeconds: { name: 'generalizedTime', described: 'a GeneralizedTime' },
};

function hasUsableNames({ numbers }: Leaf): boolean {
  const values = [...(numbers?.values() ?? [])].map(Number);
  return values.length > 0 && values.every(Number.isSafeInteger) && new Set(values).size === values.length;
}

function isAlwaysNegative({ modifiers }: Type): boolean {
  return modifiers.some((modifier) => modifier.kind === 'range' && modifier.intervals.at(-1)![1] < 0);
}

export function fits(type: Type, form: LeafForm): type is Type & Leaf {
  if (type.kind !== 'leaf' || type.holdsEncoding) return false;
  if (FORM_TYPES[form].name !== (isInteger(type) ? 'bigint' : type.name)) return false;
  if (form === 'named') return hasUsableNames(type);
  return form !== 'unsigned' || !isAlwaysNegative(type);
}

/** A type with the references at its top written out, and without an `'encoded'` that a less specific rule gave it. */
function writtenOut(type: Type): Type {
  if (type.kind === 'reference') return withModifiers(writtenOut(type.target.type), type.modifiers);
  return type.kind === 'encoded' ? withModifiers(writtenOut(type.element), type.modifiers) : type;
}

/** An open type or a CONTAINING as it is when it is not followed; undefined for any other type. */
function notFollowed(type: Type): Type | undefined {
  const { modifiers } = type;
  switch (type.kind) {
    case 'definedBy':
      return { kind: 'leaf', name: 'any', modifiers };
    case 'containing':
      return { kind: 'leaf', name: type.inBitString ? 'bitString' : 'octetString', holdsEncoding: true, modifiers };
    case 'leaf':
      return type.name === 'any' || type.holdsEncoding ? type : undefined;
    default:
      return undefined;
  }
}

const isFieldTag = (modifier: Modifier | undefined): boolean =>
  modifier?.kind === 'explicit' && modifier.tagClass === 'context';

/** The explicit tag that a field puts around its type is no part of the value, as with an open type. */
function encoded(type: Type, askedBy: string, isWholeAssignment: boolean): Type {
  const plain = notFollowed(writtenOut(type));
  if (plain) return plain;
  if (bare(type).kind === 'encoded') return type;
  const tags = type.modifiers.filter(isTagging);
  const outside = !isWholeAssignment && isFieldTag(tags.at(-1)) ? tags.splice(-1) : NONE;
  return { kind: 'encoded', element: { ...type, modifiers: tags }, askedBy, modifiers: outside };
}

/** `isWholeAssignment` is true where the type is all that a name is assigned, and false for a part of that. */
export function withForm(type: Type, rule: Rule, isWholeAssignment: boolean): Type {
  const { form } = rule;
  if (form === 'encoded') return encoded(type, rule.key, isWholeAssignment);
  const written = writtenOut(type);
  if (fits(written, form)) return { ...written, form };
  const isList = written.kind === 'sequenceOf' || written.kind === 'setOf';
  const hint = isList ? `; for the items of this list, write ${rule.key}${ITEMS}` : '';
  const kind = notFollowed(written) ? ' that is no open type and has no CONTAINING' : '';
  throw ruleError(rule, `'${form}' is for ${FORM_TYPES[form].described}${kind}${hint}`);
}

/** A copy of a type in which the part at `path` has the rule's form. */
export function withFormAt(given: Type, path: readonly string[], rule: Rule): Type {
  if (path.length === 0) return withForm(given, rule, false);
  const outer = bare(given);
  if (outer.kind === 'encoded') throw ruleError(rule, `it lies inside ${outer.askedBy}, which is 'encoded'`);

  const [step, ...rest] = path;
  const type = writtenOut(given);
  if (type.kind === 'containing') return { ...type, element: withFormAt(type.element, path, rule) };
  if (type.kind === 'sequenceOf' || type.kind === 'setOf') {
    if (step !== ITEMS)
      throw ruleError(rule, `a list has no field ${step}; write ${ITEMS} after its name for its items`);
    return { ...type, element: withFormAt(type.element, rest, rule) };
  }
  if (step === ITEMS) throw ruleError(rule, `only a SEQUENCE OF or a SET OF has ${ITEMS}`);
  const names = 'fields' in type ? type.fields.map(({ name }) => name) : [];
  if (!('fields' in type) || !names.includes(step)) {
    throw ruleError(rule, `there is no field ${step}${similarNames(step, names)}`);
  }
  const fields = type.fields.map((field) =>
    field.name === step ? { ...field, type: withFormAt(field.type, rest, rule) } : field,
  );
  return { ...type, fields };
}
