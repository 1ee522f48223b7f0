import { finalError, tooDeep } from '../../core/draft-error.js';
import { Asn1Error } from '../../core/error.js';
import { isEndOfContents, truncated } from '../../core/framing.js';
import { DEFAULT_MAX_DEPTH } from '../../core/limits.js';
import { tagName } from '../../core/tag-name.js';
import { BIT_STRING, INDEFINITE, OCTET_STRING, OID } from '../../core/tag.js';
import type { Node } from '../node.js';
import { verifyRoot } from '../verify.js';
import { ADDITION, type Contents, Fields, Items, SingleValue } from './contents.js';
import { decodeAt, scopeInside } from './decode.js';
import { canStartWith, type Expected, type Fit, fitTo, takesRest } from './fit.js';
import type { Hints } from './hints.js';
import { cardTagName, headlessLine, type Item, readItem, tagAt, typeName, valueLine } from './item.js';
import type { DumpLine } from './line.js';
import { endOfValues, isString, looksEncoded, stringTagOf, whyNotOneValue } from './nested.js';
import { escapeText, type ValueFormatter } from './values.js';

export interface WalkOptions {
  readonly hints: Hints | undefined;
  readonly root: Node | undefined;
  readonly showsSecrets: boolean;
  readonly formatter: ValueFormatter;
  onLine(line: DumpLine): void;
}

/** What is known of a value besides its bytes. */
interface Role {
  readonly name: string;
  readonly isSecret: boolean;
  readonly fit?: Fit;
}

/** A SEQUENCE or a SET that is being walked, and the first OID in it. */
interface Enclosing {
  oid?: string;
  readonly outer: Enclosing | undefined;
}

const UNNAMED: Role = { name: '', isSecret: false };
const UNNAMED_SECRET: Role = { name: '', isSecret: true };
/** An OID of up to this length is shown even beside secrets, since it tells what kind of key that is. */
const MAX_HARMLESS_OID_LENGTH = 11;
/** A constructed value of up to this length is decoded whole, to show what a `.map` makes of it. */
const MAX_MAPPED_LENGTH = 1024;

/** Goes through the bytes and, while they fit it, through a type beside them. */
export class Walker {
  /** Whether the data has had another shape than the type. */
  private hasStrayed = false;
  /** Data that is damaged may have a secret in any place. */
  private hidesAll = false;
  private hasHidden = false;
  /** How far lines account for the bytes. */
  private shownTo = 0;
  private enclosing: Enclosing | undefined = undefined;

  constructor(
    private readonly bytes: Uint8Array,
    private readonly options: WalkOptions,
  ) {}

  private get hasNames(): boolean {
    return this.options.root !== undefined || this.options.hints !== undefined;
  }

  /** Makes the lines of all values, and returns the fault that stopped it, if any. */
  walk(): Asn1Error | undefined {
    const { root, hints, showsSecrets } = this.options;
    const guardsSecrets = root !== undefined && verifyRoot(root).secret && !showsSecrets;
    try {
      let at = 0;
      do {
        this.hidesAll = (hints?.isSecret === true && !showsSecrets) || (guardsSecrets && !this.fitsWhole(at));
        at = this.outermost(at);
      } while (at < this.bytes.length);
      return undefined;
    } catch (error) {
      if (!(error instanceof Asn1Error)) throw error;
      this.stop(error);
      return finalError(error) as Asn1Error;
    }
  }

  private fitsWhole(start: number): boolean {
    const trial = new Walker(this.bytes, { ...this.options, onLine() {} });
    try {
      trial.outermost(start);
      return !trial.hasStrayed;
    } catch (error) {
      if (!(error instanceof Asn1Error)) throw error;
      return false;
    }
  }

  private outermost(start: number): number {
    const { root, hints } = this.options;
    const expected = root && { name: escapeText(hints?.name ?? ''), node: root, scope: undefined, isSecret: false };
    if (expected && takesRest(expected)) return this.restBytes(expected, start, this.bytes.length, 0);
    const item = readItem(this.bytes, start, this.bytes.length, 0);
    const role = expected && this.roleOf(item, new SingleValue(expected), UNNAMED);
    return this.value(item, role ?? UNNAMED);
  }

  /** The role that `contents` gives to the next value. Undefined, after a line that says why, if it has none. */
  private roleOf(item: Item, contents: Contents, parent: Role): Role | undefined {
    const next = contents.next(item.tag);
    if (next === ADDITION) return { name: next.name, isSecret: parent.isSecret || holdsSecret(parent.fit) };
    const fit = typeof next === 'string' ? next : fitTo(next as Expected, item.tag);
    if (typeof fit === 'string') return this.stray(item.start, item.depth, fit);

    const hinted = fit.node.kind === 'any' ? this.hintedType(fit) : undefined;
    const closer = hinted && canStartWith(hinted.node, item.tag) ? fitTo(hinted, item.tag) : fit;
    const best = typeof closer === 'string' ? fit : closer;
    return { name: best.name, isSecret: best.isSecret, fit: best.node.tag === undefined ? undefined : best };
  }

  private hintedType({ name, isSecret, isHinted }: Fit): Expected | undefined {
    if (isHinted) return undefined;
    const inner = this.options.hints?.typeOf?.(name, this.enclosing?.oid);
    if (inner === undefined) return undefined;
    const { node } = inner.schema;
    verifyRoot(node);
    return { name: inner.name ?? name, node, scope: undefined, isSecret, isHinted: true };
  }

  /** Makes the lines of one value, and returns its end. */
  private value(item: Item, role: Role): number {
    const end = item.constructed ? this.constructedValue(item, role) : this.primitiveValue(item, role);
    if (end > item.limit) throw truncated(item.start);
    return end;
  }

  /** It is entered even if it is cut short. */
  private constructedValue(item: Item, role: Role): number {
    const { fit } = role;
    const isChunked = fit?.node.form === 'primitive';
    const summary = this.summary(item, role, isChunked);
    const line = this.emit(item, role, summary.value ?? '', false);
    if (item.depth >= DEFAULT_MAX_DEPTH) throw tooDeep(item.start);
    if (summary.misfit) this.remark(item.start, item.depth + 1, summary.misfit);

    const { enclosing } = this;
    if (fit?.node.kind === 'sequence' || fit?.node.kind === 'set') this.enclosing = { outer: enclosing };
    // Chunks are shown one by one, so a secret in the value that they make up cannot be told from the rest.
    const parent = isChunked && holdsSecret(fit) ? UNNAMED_SECRET : role;
    const end = this.valuesInside(item, parent, fit && !isChunked ? this.contentsOf(fit, item) : undefined);
    this.enclosing = enclosing;
    line.end = Math.min(end, item.limit);
    return end;
  }

  private contentsOf(fit: Fit, { content, length, limit }: Item): Contents | undefined {
    const { kind } = fit.node;
    if (kind === 'sequenceOf' || kind === 'setOf') return new Items(fit);
    if (kind !== 'sequence' && kind !== 'set') return new SingleValue({ ...fit, node: fit.node.unwrap!()! });
    const end = length === INDEFINITE ? limit : Math.min(content + length, limit);
    return new Fields(fit, scopeInside(fit, this.bytes, content, end));
  }

  /** Makes the lines of the content of `item`, and returns its end. */
  private valuesInside(item: Item, parent: Role, contents: Contents | undefined): number {
    const { bytes } = this;
    const isIndefinite = item.length === INDEFINITE;
    const end = item.content + item.length;
    const limit = isIndefinite ? item.limit : Math.min(end, item.limit);
    const depth = item.depth + 1;
    let at = item.content;
    for (;;) {
      const isAtEnd = isIndefinite ? isEndOfContents(bytes, at, limit) : at >= limit;
      const rest = contents?.rest?.(isAtEnd, () => tagAt(bytes, at, limit));
      if (rest) {
        at = this.restBytes(rest, at, isIndefinite ? endOfValues(bytes, at, limit, depth) : limit, depth);
        break;
      }
      if (isAtEnd) break;
      const child = readItem(bytes, at, limit, depth);
      const role = contents && this.roleOf(child, contents, parent);
      if (role === undefined) contents = undefined;
      at = this.value(child, role ?? (parent.isSecret || holdsSecret(parent.fit) ? UNNAMED_SECRET : UNNAMED));
    }
    const missing = end > item.limit ? undefined : contents?.finish();
    if (missing) this.stray(at, depth, missing);
    return isIndefinite ? at + 2 : end;
  }

  private primitiveValue(item: Item, role: Role): number {
    const end = item.content + item.length;
    const { fit } = role;
    const isHidden = this.hides(role, item);
    if (end > item.limit) {
      this.emit(item, role, '', isHidden);
    } else if (fit && fit.node.form !== 'primitive') {
      this.stray(item.start, item.depth, `${role.name && `${role.name}: `}expected the constructed form`);
      this.primitiveValue(item, role.isSecret || holdsSecret(fit) ? UNNAMED_SECRET : UNNAMED);
    } else if (!this.openContained(item, role)) {
      if (isHidden) this.emit(item, role, hiddenText(role), true);
      else this.visibleValue(item, role);
    }
    return end;
  }

  /** Makes the lines of a string that is known to hold an encoding. False if it is no such string. */
  private openContained(item: Item, role: Role): boolean {
    const { fit } = role;
    if (fit === undefined) return false;
    const isContaining = fit.node.kind === 'containing';
    const inner = isContaining ? { ...fit, node: fit.node.unwrap!()! } : isString(item.tag) && this.hintedType(fit);
    if (!inner) return false;

    const end = item.content + item.length;
    const hasUnusedBits = (isContaining ? stringTagOf(fit.node) : item.tag) === BIT_STRING;
    const start = Math.min(item.content + (hasUnusedBits ? 1 : 0), end);
    let fault = takesRest(inner) ? undefined : whyNotOneValue(this.bytes, start, end, item.depth + 1);
    if (hasUnusedBits && (item.length === 0 || this.bytes[item.content] !== 0)) fault = 'expected whole octets';
    if (fault === undefined) {
      this.emit(item, role, '', false);
      this.valuesInside(
        { ...item, content: start, length: end - start },
        { ...role, fit: undefined },
        new SingleValue(inner),
      );
      return true;
    }
    const isSecret = role.isSecret || inner.node.facts!.secret;
    this.primitiveValue(item, { name: role.name, isSecret });
    this.stray(start, item.depth + 1, `the content is no encoded value: ${fault}`);
    return true;
  }

  private visibleValue(item: Item, role: Role): void {
    const { bytes } = this;
    const { formatter, hints } = this.options;
    const { fit } = role;
    const end = item.content + item.length;
    const outcome = fit && decodeAt(bytes, item.start, end, fit.outer, fit.scope);
    if (outcome && 'value' in outcome) {
      const slip = outcome.slip === undefined ? '' : ` (${escapeText(outcome.slip)})`;
      this.emit(item, role, formatter.decoded(outcome.value, fit.node.kind) + slip, false);
      if (item.tag === OID && typeof outcome.value === 'string') this.noteOid(outcome.value);
    } else {
      this.emit(item, role, formatter.content(bytes.subarray(item.content, end), item.tag, this.hasNames), false);
      if (outcome) this.remark(item.start, item.depth + 1, outcome.error.reason);
    }

    if (!hints || !isString(item.tag) || (item.tag === BIT_STRING && bytes[item.content] !== 0)) return;
    const start = item.content + (item.tag === BIT_STRING ? 1 : 0);
    if (!looksEncoded(bytes, start, end, item.depth + 1)) return;
    this.valuesInside({ ...item, content: start, length: end - start }, UNNAMED, undefined);
  }

  /** The value of a constructed encoding, where that is short: a string in chunks, or what a `.map` makes of fields. */
  private summary(item: Item, role: Role, isChunked: boolean): { value?: string; misfit?: string } {
    const { fit } = role;
    if (fit === undefined || this.hides(role, item)) return {};
    const isSmall = item.length !== INDEFINITE && item.length <= MAX_MAPPED_LENGTH;
    const isLeaf = isChunked && fit.node.kind !== 'containing';
    const node = isLeaf ? fit.outer : isSmall && fit.map;
    if (!node || (node.facts!.secret && !this.options.showsSecrets)) return {};
    const outcome = decodeAt(this.bytes, item.start, item.limit, node, fit.scope);
    if ('error' in outcome) return isLeaf && outcome.error.code !== 'TRUNCATED' ? { misfit: outcome.error.reason } : {};
    const isScalar = typeof outcome.value !== 'object' || outcome.value instanceof Date;
    return isLeaf || isScalar ? { value: this.options.formatter.decoded(outcome.value, fit.node.kind) } : {};
  }

  private hides(role: Role, { tag, length }: Pick<Item, 'tag' | 'length'>): boolean {
    if (this.options.showsSecrets || length === 0) return false;
    return role.isSecret || (this.hidesAll && !(tag === OID && length <= MAX_HARMLESS_OID_LENGTH));
  }

  private noteOid(oid: string): void {
    for (let struct = this.enclosing; struct && struct.oid === undefined; struct = struct.outer) struct.oid = oid;
  }

  private emit(item: Item, { name, fit }: Role, value: string, isHidden: boolean): DumpLine {
    const { bytes, hasNames } = this;
    const tag = this.options.root?.facts!.cardTags ? cardTagName(bytes, item) : tagName(item.tag, item.constructed);
    const type = hasNames ? typeName(tag, fit?.node) : tag;
    const line = valueLine(bytes, item, { name, type, value, isHidden });
    this.report(line, item.constructed ? item.content : line.end);
    return line;
  }

  private restBytes({ name, node, scope, isSecret }: Expected, start: number, end: number, depth: number): number {
    const role = { name, isSecret: isSecret || node.facts!.secret };
    const length = end - start;
    const isHidden = this.hides(role, { tag: OCTET_STRING, length });
    const outcome = isHidden ? undefined : decodeAt(this.bytes, start, end, node, scope);
    const { formatter } = this.options;
    const decoded = outcome && 'value' in outcome ? outcome.value : this.bytes.subarray(start, end);
    const value = isHidden ? hiddenText(role) : formatter.decoded(decoded, 'rest');
    this.report({ ...headlessLine('bytes', start, depth, value), name, type: 'bytes', length, end, isHidden }, end);
    if (outcome && 'error' in outcome) this.remark(start, depth + 1, outcome.error.reason);
    return end;
  }

  private stray(start: number, depth: number, reason: string): undefined {
    this.hasStrayed = true;
    this.remark(start, depth, reason);
    return undefined;
  }

  private remark(start: number, depth: number, reason: string): void {
    this.options.onLine(headlessLine('misfit', start, depth, `does not fit: ${escapeText(reason)}`));
  }

  private stop({ reason, offset = 0 }: Asn1Error): void {
    const isHidden = this.hidesAll || this.hasHidden;
    const unread = { contentStart: this.shownTo, end: this.bytes.length, isHidden };
    this.options.onLine({ ...headlessLine('fault', offset, 0, reason), ...unread });
  }

  private report(line: DumpLine, shownTo: number): void {
    this.options.onLine(line);
    this.shownTo = Math.max(this.shownTo, shownTo);
    this.hasHidden ||= line.isHidden;
  }
}

function holdsSecret(fit: Fit | undefined): boolean {
  return fit?.node.facts?.secret ?? false;
}

function hiddenText({ name, isSecret }: Role): string {
  return name && isSecret ? '(secret)' : '(hidden, may be secret)';
}
