import { quoted } from '../../support/errors.js';
import { parseWhole } from '../parse/cursor.js';
import type { Token } from '../parse/lexer.js';
import type { Warning } from '../parse/source.js';
import type { ConstraintSyntax, Fragment, RangeSyntax, TypeSyntax } from '../parse/syntax.js';
import { parseType } from '../parse/type.js';
import { unlessFaulty } from './modules.js';
import type { Env, Scope } from './scope.js';
import { coreOf } from './underlying.js';

// The parts of a constraint that a schema will not enforce, each as a warning.

/** The words that start a correct constraint of a kind that is not enforced. */
const UNENFORCED_KINDS = new Map([
  ['FROM', 'FROM'],
  ['PATTERN', 'PATTERN'],
  ['WITH', 'WITH COMPONENTS'],
  ['INCLUDES', 'a contained type'],
  ['ALL', 'ALL EXCEPT'],
  ['CONSTRAINED', 'CONSTRAINED BY'],
  ['SETTINGS', 'SETTINGS'],
  ['CONTAINING', 'CONTAINING with ENCODED BY'],
  ['ENCODED', 'ENCODED BY'],
]);
const KEYWORDS = ['SIZE', 'MIN', 'MAX', ...UNENFORCED_KINDS.keys()];
const ORDERED_LEAVES = ['real', 'time', 'date', 'timeOfDay', 'dateTime', 'duration'];

export const notEnforced = (at: Token, what: string): Warning => ({
  at,
  reason: `${what} is not enforced`,
  code: 'UNSUPPORTED',
});

const mistake = (at: Token, cause: string): Warning => ({
  at,
  reason: `${cause}, so the constraint is ignored`,
  code: 'INVALID_TEXT',
});

/** A type without its tags and constraints, and the kind of limit that is enforced on it. */
export interface Constrained {
  readonly core: TypeSyntax;
  readonly enforces: 'size' | 'range' | undefined;
}

function rangeWarning({ min, max }: RangeSyntax, { core, enforces }: Constrained): Warning | undefined {
  if (enforces === 'range') return undefined;
  const isOrdered = core.kind === 'leaf' && ORDERED_LEAVES.includes(core.name);
  if (isOrdered) return notEnforced(min.at, 'a limit on the values of this type');
  const isSingleValue = min === max && min.at.kind !== 'number';
  if (isSingleValue) return notEnforced(min.at, 'a single value');
  const mayMeanSize = enforces === 'size' || core.kind === 'namedBits';
  return mistake(min.at, mayMeanSize ? 'a length needs SIZE in front' : 'this type takes no range');
}

function sizeWarning(at: Token, { core }: Constrained): Warning {
  if (core.kind === 'namedBits') return notEnforced(at, 'SIZE on named bits');
  const isString = core.kind === 'leaf' && /String$|Time$|Descriptor$/.test(core.name);
  // CHARACTER STRING is a SEQUENCE here.
  const mayHaveSize = isString || (core.kind === 'sequence' && core.components[1]?.name === 'string-value');
  return mayHaveSize ? notEnforced(at, 'SIZE on this type') : mistake(at, 'this type has no SIZE');
}

/** A constraint that starts with a capital is of a kind with a keyword, or a type, or else a mistake. */
function otherWarning(scope: Scope, env: Env, text: Fragment): Warning {
  const { at } = text;
  const kind = UNENFORCED_KINDS.get(at.text);
  if (kind) return notEnforced(at, kind);
  const isType = unlessFaulty(() => coreOf(scope, { env, syntax: parseWhole(text, parseType) }));
  if (isType) return notEnforced(at, 'a contained type');
  const keyword = at.text.toUpperCase();
  if (KEYWORDS.includes(keyword)) return mistake(at, `${at.text} has to be written ${keyword}`);
  if (!scope.has(env, at.text)) return mistake(at, `${at.text} is not defined`);
  return mistake(at, `${quoted(at.source.text.slice(at.index, text.end).trim())} is no type that compiles`);
}

/** One warning for each kind of part in a constraint that is not enforced. */
export function unenforcedIn(scope: Scope, env: Env, whole: ConstraintSyntax, type: Constrained): Warning[] {
  const warnings = new Map<string, Warning>();

  /** Under an extension marker any value is allowed, so only a mistake is worth a word. */
  function visit(constraint: ConstraintSyntax, subject: Constrained, isExtensible: boolean): void {
    const add = (warning: Warning | undefined): void => {
      if (!warning || warnings.has(warning.reason) || (isExtensible && warning.code === 'UNSUPPORTED')) return;
      warnings.set(warning.reason, warning);
    };
    switch (constraint.kind) {
      case 'union':
      case 'intersection':
        return constraint.parts.forEach((part) => visit(part, subject, isExtensible));
      case 'extensible':
        return constraint.root && visit(constraint.root, subject, true);
      case 'except':
        add(notEnforced(constraint.at, 'EXCEPT'));
        return visit(constraint.inner, subject, isExtensible);
      case 'size':
        if (subject.enforces === 'range') return add(mistake(constraint.at, 'an integer has no SIZE'));
        if (subject.enforces === 'size')
          return visit(constraint.inner, { ...subject, enforces: 'range' }, isExtensible);
        return constraint.inner.kind === 'extensible' ? undefined : add(sizeWarning(constraint.at, subject));
      case 'range':
        return add(rangeWarning(constraint, subject));
      case 'table':
        return add(notEnforced(constraint.set.at, 'a constraint in braces'));
      case 'containing':
        return add(notEnforced(constraint.at, 'CONTAINING'));
      case 'other':
        return add(otherWarning(scope, env, constraint));
    }
  }

  visit(whole, type, false);
  return [...warnings.values()];
}
