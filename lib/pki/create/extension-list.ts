import { Asn1Error } from '../../index.js';
import { fieldError, inField, mapItems } from '../../support/errors.js';
import {
  Extension,
  type ExtensionName,
  EXTENSIONS,
  Extensions,
  extensionType,
  type ExtensionValue,
  findExtension,
} from '../schemas/all.js';
import { unlessUnreadable } from '../verify/signature.js';

/** An extension; `critical` may be left out. */
export type ExtensionInput = Omit<Extension, 'critical'> & { critical?: boolean };

/** How a list departs from RFC 5280. */
export interface Profile {
  /** False takes extensions that contradict the RFC. */
  readonly isChecked: boolean;
  /** The defaults to leave out. */
  readonly omitted: readonly ExtensionName[];
}

const RFC_5280: Profile = { isChecked: true, omitted: [] };

interface Entry {
  extension: ExtensionInput;
  /** The option that it came from. */
  readonly path: string;
  /** Decoded, if the extension is known. */
  readonly value: unknown;
}

const NAMES = new Map(Object.entries(EXTENSIONS).map(([name, { oid }]) => [oid, name as ExtensionName]));
/** RFC 5280 4.2.1.1, 4.2.1.2, 4.2.1.15, 4.2.2 and 5.2.3 */
const NEVER_CRITICAL: readonly unknown[] = [
  'authorityKeyIdentifier',
  'subjectKeyIdentifier',
  'freshestCRL',
  'authorityInfoAccess',
  'subjectInfoAccess',
  'cRLNumber',
];

/** The extensions of one message, so that they are judged together, whichever option each came from. */
export class ExtensionList {
  private readonly made: Entry[] = [];
  private readonly given: Entry[] = [];

  constructor(
    given: readonly ExtensionInput[] = [],
    readonly profile = RFC_5280,
  ) {
    mapItems('extensions', given, (input) => this.addGiven(input));
  }

  get length(): number {
    return this.made.length + this.given.length;
  }

  /** Adds what the option `path` asks for. None may be there twice (RFC 5280 4.2). */
  add<Name extends ExtensionName>(name: Name, value: ExtensionValue<Name>, path: string): void {
    inField(path, () => this.checkNotOmitted(name));
    const { oid, critical, schema } = extensionType(name);
    const extnValue = inField(path, () => schema().encode(value));
    this.addEncoded({ extnID: oid, critical, extnValue }, path, value);
  }

  /** Adds what no option asked for, unless the caller gave one in its place or wants none. */
  addDefault<Name extends ExtensionName>(name: Name, valueOf: () => ExtensionValue<Name>, path: string): void {
    if (!this.has(name) && !this.profile.omitted.includes(name)) this.add(name, valueOf(), path);
  }

  addEncoded(extension: Extension, path: string, value?: unknown): void {
    const other = this.entryOf(extension.extnID);
    if (other) throw fieldError('INVALID_VALUE', other.path, `the extension ${extension.extnID} is there twice`);
    this.made.push({ extension, path, value });
  }

  /** Whether one is there, by its name or its OID. */
  has(name: string): boolean {
    return this.entryOf(EXTENSIONS[name as ExtensionName]?.oid ?? name) !== undefined;
  }

  get<Name extends ExtensionName>(name: Name): ExtensionValue<Name> | undefined {
    return this.entryOf(EXTENSIONS[name].oid)?.value as ExtensionValue<Name> | undefined;
  }

  /** Whether it came from the option `extensions`. */
  isGiven(name: ExtensionName): boolean {
    return this.given.some(({ extension }) => extension.extnID === EXTENSIONS[name].oid);
  }

  pathOf(name: ExtensionName): string {
    return this.entryOf(EXTENSIONS[name].oid)?.path ?? name;
  }

  /** An error that names the option which an extension came from. */
  refuse(name: ExtensionName, reason: string): Asn1Error {
    return fieldError('INVALID_VALUE', this.pathOf(name), reason);
  }

  /** Outside the profile, an extension that the caller marked as not critical stays so. */
  makeCritical(name: ExtensionName): void {
    const entry = this.entryOf(EXTENSIONS[name].oid);
    if (!entry) return;
    const isCallersChoice = !this.profile.isChecked && this.isGiven(name) && entry.extension.critical === false;
    if (!isCallersChoice) entry.extension = { ...entry.extension, critical: true };
  }

  /** Those that the options made, then the caller's own. */
  toArray(): ExtensionInput[] {
    return this.made.concat(this.given).map(({ extension }) => extension);
  }

  encode(): Uint8Array {
    return Extensions.encode(this.toArray());
  }

  private addGiven(input: ExtensionInput): void {
    const extension = Extension.decode(Extension.encode(input)); // checks its shape
    const name = NAMES.get(extension.extnID);
    if (this.entryOf(extension.extnID)) {
      throw new Asn1Error('INVALID_VALUE', `the extension ${extension.extnID} is there twice`);
    }
    if (name) this.checkNotOmitted(name);
    const { isChecked } = this.profile;
    if (isChecked && extension.critical && NEVER_CRITICAL.includes(name)) {
      throw new Asn1Error('INVALID_VALUE', `${name} is never critical`);
    }
    // Old clients send a nonce with no OCTET STRING around it.
    const decode = (): unknown => (name && name !== 'ocspNonce' ? findExtension([extension], name) : undefined);
    this.given.push({
      extension: { ...extension, critical: input.critical },
      path: `extensions[${this.given.length}]`,
      value: isChecked ? decode() : unlessUnreadable(decode),
    });
  }

  private checkNotOmitted(name: ExtensionName): void {
    if (!this.profile.omitted.includes(name)) return;
    throw new Asn1Error('INVALID_ARGUMENT', `it asks for ${name}, which "omitExtensions" leaves out`);
  }

  private entryOf(oid: string): Entry | undefined {
    for (const entry of this.made) if (entry.extension.extnID === oid) return entry;
    for (const entry of this.given) if (entry.extension.extnID === oid) return entry;
    return undefined;
  }
}
