import { Asn1Error, type Infer, type Schema } from '../../index.js';
import { fieldError, inField, mapItems } from '../../support/errors.js';
import { Extension, type ExtensionName, EXTENSIONS, Extensions, findExtension } from '../schemas/all.js';

/** An extension; `critical` may be left out. */
export type ExtensionInput = Omit<Extension, 'critical'> & { critical?: boolean };

export type ValueOf<Name extends ExtensionName> = Infer<(typeof EXTENSIONS)[Name]['schema']>;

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

  constructor(given: readonly ExtensionInput[] = []) {
    mapItems('extensions', given, (input) => {
      const extension = Extension.decode(Extension.encode(input)); // checks its shape
      const name = NAMES.get(extension.extnID);
      if (this.entryOf(extension.extnID))
        throw new Asn1Error('INVALID_VALUE', `the extension ${extension.extnID} is there twice`);
      if (extension.critical && NEVER_CRITICAL.includes(name))
        throw new Asn1Error('INVALID_VALUE', `${name} is never critical`);
      const value = name && name !== 'ocspNonce' ? findExtension([extension], name) : undefined;
      this.given.push({
        extension: { ...extension, critical: input.critical },
        path: `extensions[${this.given.length}]`,
        value,
      });
    });
  }

  get length(): number {
    return this.made.length + this.given.length;
  }

  /** Adds what the option `path` asks for. None may be there twice (RFC 5280 4.2). */
  add<Name extends ExtensionName>(name: Name, value: ValueOf<Name>, path: string): void {
    const { oid, critical, schema } = EXTENSIONS[name];
    const extnValue = inField(path, () => (schema as Schema<unknown, never>).encode(value as never));
    this.addEncoded({ extnID: oid, critical, extnValue }, path, value);
  }

  addEncoded(extension: Extension, path: string, value?: unknown): void {
    const other = this.entryOf(extension.extnID);
    if (other) throw fieldError('INVALID_VALUE', other.path, `the extension ${extension.extnID} is there twice`);
    this.made.push({ extension, path, value });
  }

  /** Whether one is there, by its name or its OID. One of the caller's takes the place of a default. */
  has(name: string): boolean {
    return this.entryOf(EXTENSIONS[name as ExtensionName]?.oid ?? name) !== undefined;
  }

  get<Name extends ExtensionName>(name: Name): ValueOf<Name> | undefined {
    return this.entryOf(EXTENSIONS[name].oid)?.value as ValueOf<Name> | undefined;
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

  makeCritical(name: ExtensionName): void {
    const entry = this.entryOf(EXTENSIONS[name].oid);
    if (entry) entry.extension = { ...entry.extension, critical: true };
  }

  /** Those that the options made, then the caller's own. */
  toArray(): ExtensionInput[] {
    return this.made.concat(this.given).map(({ extension }) => extension);
  }

  encode(): Uint8Array {
    return Extensions.encode(this.toArray());
  }

  private entryOf(oid: string): Entry | undefined {
    for (const entry of this.made) if (entry.extension.extnID === oid) return entry;
    for (const entry of this.given) if (entry.extension.extnID === oid) return entry;
    return undefined;
  }
}
