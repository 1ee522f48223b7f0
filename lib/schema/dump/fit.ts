// Which part of a type an encoded value belongs to. Only tags decide, so a damaged value still gets its name.
import type { Scope } from '../../core/scope.js';
import { tagName } from '../../core/tag-name.js';
import { UNKNOWN } from '../fields/field.js';
import type { Choice } from '../kinds/choice.js';
import type { Undecoded } from '../kinds/undecoded.js';
import { ANY_TAG, layersOf, type Node, tagsOf } from '../node.js';
import { escapeText } from './values.js';

/** What a type says should come next. */
export interface Expected {
  readonly name: string;
  readonly node: Node;
  /** The keys of the open types in it. */
  readonly scope: Scope | undefined;
  /** Whether it lies in a secret. */
  readonly isSecret: boolean;
  /** Whether a hint gave the type. The field's name then leads to no further hint. */
  readonly isHinted?: boolean;
}

/** The type of one encoded value, with its CHOICEs and open types settled. */
export interface Fit extends Expected {
  /** The type that gives the value: `node`, with any `.map` around it. */
  readonly outer: Node;
  /** The outermost `.map` on the way to `node`. */
  readonly map: Node | undefined;
}

/** Why a value has no place in the type. */
export type Misfit = string;

export function joinNames(outer: string, inner: string): string {
  return outer ? `${outer}.${escapeText(inner)}` : escapeText(inner);
}

export function canStartWith(node: Node, tag: number): boolean {
  const tags = tagsOf(node);
  return tags.includes(tag) || tags.includes(ANY_TAG);
}

/** Whether it is a `t.rest()`, whose bytes have no header. */
export function takesRest({ node, scope }: Expected): boolean {
  return layersOf(node, scope).find((layer) => layer.tag !== undefined || layer.kind === 'rest')?.kind === 'rest';
}

function describeTags(node: Node): string {
  const names = tagsOf(node).map((tag) => (tag === ANY_TAG ? 'a value' : tagName(tag)));
  return names.length > 6 ? `${names.slice(0, 6).join(', ')} or another` : names.join(' or ');
}

/** Goes through the wrappers and CHOICEs of the expected type, to the type that has this tag. */
export function fitTo(expected: Expected, tag: number): Fit | Misfit {
  const { scope, isHinted } = expected;
  let { name, node, isSecret } = expected;
  let outer = node;
  let map: Node | undefined;
  while (node.tag === undefined && node.kind !== 'any') {
    if (node.kind === 'secret') isSecret = true;
    if (node.kind === 'map') map ??= node;
    if (node.kind === 'encoded') {
      // Its value is only bytes, but its type tells what they mean.
      node = (node as Undecoded).type;
      if (map === undefined) outer = node;
      continue;
    }
    if (node.kind !== 'choice') {
      const inner = node.unwrap?.(scope);
      if (inner === undefined) {
        isSecret ||= node.facts!.secret;
        break;
      }
      // An unlisted key may be a damaged one, whose type is secret.
      if (node.kind === 'definedBy' && inner === node.children().at(-1)) isSecret ||= node.facts!.secret;
      node = inner;
      continue;
    }
    const { declared } = node as Choice;
    const chosen =
      declared.find((each) => canStartWith(each.node, tag)) ?? declared.find((each) => each.node.takesUnknownTags());
    if (chosen === undefined) {
      if (!node.takesUnknownTags()) return wrongTag(name, node, tag);
      name += UNKNOWN;
      isSecret ||= node.facts!.secret;
      break;
    }
    name = joinNames(name, chosen.name);
    node = chosen.node;
    outer = node;
  }
  if (node.tag !== undefined && node.tag !== tag) return wrongTag(name, node, tag);
  return { name, node, scope, isSecret, isHinted, outer, map };
}

export function wrongTag(name: string, node: Node, tag: number): Misfit {
  return `${name && `${name}: `}expected ${describeTags(node)}, got ${tagName(tag)}`;
}
