import { inDependencyOrder, referencesIn } from '../dependencies.js';
import {
  bare,
  childrenOf,
  type Definition,
  type Field,
  isInteger,
  isTagging,
  mapChildren,
  type Model,
  NONE,
  type Struct,
  type Type,
} from '../model.js';
import { HEAP_COST, takeMemory } from '../parse/faults.js';
import type { Token } from '../parse/lexer.js';
import { fits, FORM_TYPES, withForm, withFormAt } from './apply.js';
import { decodeDefaults, encodeDefaults } from './defaults.js';
import { type BuiltIn, readRules, type Rule, ruleError, type Rules, type ValueForm } from './rules.js';

// The options that change a model once it is resolved: `constraints: false` and `as`.

type Forms = Readonly<Record<string, ValueForm>>;

interface Unmatched {
  readonly rule: Rule;
  readonly reason: string;
}

/** How many types are written in a type, itself included. */
function countParts(type: Type): number {
  return childrenOf(type).reduce((sum, child) => sum + countParts(child), 1);
}

/** The definitions, for a pass that copies the type of each. */
function* withRoomToCopy(definitions: readonly Definition[]): Generator<Definition> {
  for (const definition of definitions) {
    takeMemory(definition.at, HEAP_COST.entry * countParts(definition.type));
    yield definition;
  }
}

function withoutLimits(type: Type): Type {
  const changed = mapChildren(type, withoutLimits);
  return changed.modifiers.every(isTagging) ? changed : { ...changed, modifiers: changed.modifiers.filter(isTagging) };
}

/** Drops SIZE and ranges. An INTEGER that its range made a number stays one. */
export function dropLimits({ definitions }: Model): void {
  for (const definition of withRoomToCopy(definitions)) definition.type = withoutLimits(definition.type);
}

function builtInOf(type: Type): BuiltIn | undefined {
  if (type.kind === 'namedBits') return 'bitString';
  if (type.kind === 'enumerated') return type.kind;
  if (type.kind !== 'leaf') return undefined;
  return isInteger(type) ? 'bigint' : (type.name as BuiltIn);
}

/** Applies rules from the least specific to the most, so that each overrides those before it. */
class Reshaping {
  /** The rules that have met a type which they are for. */
  readonly matched = new Set<Rule>();

  constructor(private readonly rules: Rules) {}

  /** A rule for a built-in type passes over the uses that its form does not fit, as an INTEGER with no names. */
  withBuiltInForms(given: Type, isWholeAssignment: boolean): Type {
    const type = mapChildren(given, (child) => this.withBuiltInForms(child, false));
    const rule = this.rules.forBuiltIns.get(builtInOf(type)!);
    if (!rule || (rule.form !== 'encoded' && !fits(type, rule.form))) return type;
    this.matched.add(rule);
    return { ...withForm(type, rule, isWholeAssignment), copiedFrom: type.copiedFrom };
  }

  /** A part that was copied from another assignment follows the rules for that one. */
  withInheritedForms(given: Type, isWholeAssignment: boolean): Type {
    let type = mapChildren(given, (child) => this.withInheritedForms(child, false));
    if ('fields' in type) type = { ...type, fields: type.fields.map((field) => this.includedField(field)) };
    for (const rule of this.rulesFor(given.copiedFrom)) type = this.apply(rule, type, isWholeAssignment);
    return type;
  }

  withOwnForms({ at, type }: Definition): Type {
    return this.rulesFor([at]).reduce((changed, rule) => this.apply(rule, changed, true), type);
  }

  private apply(rule: Rule, type: Type, isWholeAssignment: boolean): Type {
    this.matched.add(rule);
    return rule.path.length > 0 ? withFormAt(type, rule.path, rule) : withForm(type, rule, isWholeAssignment);
  }

  private includedField(field: Field): Field {
    let { type } = field;
    for (const rule of this.rulesFor(field.includedFrom)) {
      if (rule.path[0] !== field.name) continue;
      this.matched.add(rule);
      type = withFormAt(type, rule.path.slice(1), rule);
    }
    return { ...field, type };
  }

  /** The rules for some assignments, of which the nearest is the first and the most specific. */
  private rulesFor(names: readonly Token[] = NONE): Rule[] {
    return [...names].reverse().flatMap((name) => this.rules.forAssignments.get(name) ?? NONE);
  }
}

/** Nothing inside an encoding is looked at, so a SIZE on a reference to one has nothing to count. */
function withoutSizeOfEncoded(type: Type): Type {
  const changed = mapChildren(type, withoutSizeOfEncoded);
  if (bare(changed).kind !== 'encoded') return changed;
  return { ...changed, modifiers: changed.modifiers.filter(isTagging) };
}

/** Refuses `'encoded'` for the key at the end of `path`, or for anything on the way to it. */
function checkKey(ofType: Type, path: readonly string[], seen = new Set<Type>()): void {
  const type = bare(ofType);
  if (type.kind === 'encoded') throw ruleError({ key: type.askedBy }, "the key of an open type cannot be 'encoded'");
  if (!('fields' in type) || (path.length === 0 && seen.has(type))) return;
  seen.add(type);
  for (const field of type.fields) {
    if (path.length === 0 || field.name === path[0]) checkKey(field.type, path.slice(1), seen);
  }
}

/** `around` has the nearest SEQUENCE or SET first. */
function checkKeysIn(type: Type, around: readonly (Type & Struct)[]): void {
  if (type.kind === 'encoded') return;
  if (type.kind === 'definedBy') {
    const path = type.key.split('.');
    const holder = around.find(({ fields }) => fields.some(({ name }) => name === path[0]));
    if (holder) checkKey(holder, path);
  }
  const inner = type.kind === 'sequence' || type.kind === 'set' ? [type, ...around] : around;
  for (const child of childrenOf(type)) checkKeysIn(child, inner);
}

/** The rules that have met no type. One for a built-in type that its form can never fit is refused. */
function unmatchedRules({ forBuiltIns, forAssignments }: Rules, matched: ReadonlySet<Rule>): Unmatched[] {
  const unmatched: Unmatched[] = [];
  for (const [builtIn, rule] of forBuiltIns) {
    const { form } = rule;
    if (form !== 'encoded' && FORM_TYPES[form].name !== builtIn) {
      throw ruleError(rule, `'${form}' is for ${FORM_TYPES[form].described}`);
    }
    if (!matched.has(rule)) unmatched.push({ rule, reason: `the modules have no use of it that '${form}' fits` });
  }
  for (const rule of [...forAssignments.values()].flat()) {
    if (matched.has(rule)) continue;
    unmatched.push({ rule, reason: 'it is a class, a set, or a parameterized type with no instance' });
  }
  return unmatched;
}

const soundIn = ({ definitions }: Model): Definition[] => definitions.filter(({ fault }) => !fault);

/** Changes the types of a model by the rules, and returns those that it had no use for. */
function applyRules(model: Model, option: Forms): Unmatched[] {
  const rules = readRules(option, model.assignments);
  const reshaping = new Reshaping(rules);
  const sound = soundIn(model);
  for (const definition of withRoomToCopy(sound)) definition.type = reshaping.withBuiltInForms(definition.type, true);
  // In this order, a type that is written out in place of a reference has its own forms already.
  for (const definition of withRoomToCopy(sound)) {
    definition.type = reshaping.withInheritedForms(definition.type, true);
    definition.type = reshaping.withOwnForms(definition);
  }
  return unmatchedRules(rules, reshaping.matched);
}

function refuseUnmatched(model: Model, unmatched: readonly Unmatched[], resolveAll?: () => Model): void {
  if (unmatched.length === 0) return;
  if (resolveAll) {
    const whole = resolveAll();
    const rest = Object.fromEntries(unmatched.map(({ rule }) => [rule.key, rule.form]));
    return refuseUnmatched(whole, applyRules(whole, rest));
  }
  // A type that could not be compiled may be the one that the key is for.
  const hasFaults = model.faults.size > 0 || model.definitions.some(({ fault }) => fault);
  if (!hasFaults) throw ruleError(unmatched[0].rule, unmatched[0].reason);
}

/**
 * Gives types the forms of the option `as`, and refuses a key that matches nothing. If the model has only some types of
 * the modules, `resolveAll` gives one with all of them, since such a key may be meant for one of the others.
 */
export function applyForms(model: Model, option: Forms, resolveAll?: () => Model): Model {
  const sound = soundIn(model);
  encodeDefaults(sound);
  refuseUnmatched(model, applyRules(model, option), resolveAll);
  for (const definition of withRoomToCopy(sound)) {
    definition.type = withoutSizeOfEncoded(definition.type);
    definition.uses = referencesIn(definition.type);
    checkKeysIn(definition.type, NONE);
  }
  decodeDefaults(sound);
  return { ...model, definitions: inDependencyOrder(model.definitions) };
}
