import { Flag } from '../page-format.js';
import { byId, counted, element, hexOf } from './dom.js';
import type { Model } from './model.js';

/** A longer value would take the browser too long to lay out. */
const MAX_VALUE_TEXT = 20_000;
const MAX_LENGTH_OCTETS = 8;

function hexBetween(model: Model, start: number, end: number, separator: string): string {
  return Array.from(model.bytes.subarray(start, end), hexOf).join(separator);
}

/** The names on the way to a line. A name that the next one repeats, as `issuer[0]` does `issuer`, is left out. */
function pathText(model: Model, line: number): string {
  const steps = model.pathTo(line).map((step) => model.text(step));
  const isRepeated = (name: string, next = ''): boolean =>
    name !== '' && (next === name || next.startsWith(`${name}[`) || next.startsWith(`${name}.`));
  return steps
    .filter(({ name }, index) => !isRepeated(name, steps[index + 1]?.name))
    .map(({ name, type }) => name || type)
    .filter((step) => step !== '')
    .join(' › ');
}

function chip(part: string, text: string): HTMLElement {
  const made = element('span', 'chip', text);
  made.dataset.mark = part;
  return made;
}

/** The place of a line, and its three parts in the colours that they have in the hex. */
function sizeElements(model: Model, line: number): HTMLElement[] {
  const start = model.start(line);
  const lengthStart = model.lengthStart(line);
  const contentStart = model.contentStart(line);
  const block = model.blocks.length > 1 ? `block ${model.blockIndexAt(start) + 1}, ` : '';
  const place = element('span', 'chip', `${block}offset ${model.offsetOf(start)}`);
  if (model.has(line, Flag.misfit)) return [place];

  const size = counted(model.end(line) - contentStart, 'byte');
  if (model.has(line, Flag.fault)) return [place, chip('content', `${size} not read`)];
  if (contentStart === start) return [place, chip('content', size)];
  const lengthOctets = hexBetween(model, lengthStart, Math.min(contentStart, lengthStart + MAX_LENGTH_OCTETS), ' ');
  return [
    place,
    chip('tag', `tag ${hexBetween(model, start, lengthStart, ' ')}`),
    chip('length', `length ${lengthOctets}`),
    chip('content', model.has(line, Flag.indefinite) ? `content and end mark ${size}` : `content ${size}`),
  ];
}

/** Fills the bar at the foot of the page. */
export function showDetails(model: Model, line: number): void {
  const { type, value } = model.text(line);
  const shown = value.length > MAX_VALUE_TEXT ? `${value.slice(0, MAX_VALUE_TEXT)}…` : value;
  byId('path').textContent = pathText(model, line);
  byId('sizes').replaceChildren(...sizeElements(model, line));
  byId('value').replaceChildren(element('span', 'type', type && `${type} `), shown);
}

/** The whole encoding of a line as hex, unless a part of it is not in the page. */
export function encodingAsHex(model: Model, line: number): string | undefined {
  for (let inner = line; inner < model.afters[line]; inner++) if (model.has(inner, Flag.hidden)) return undefined;
  return hexBetween(model, model.start(line), model.end(line), '');
}
