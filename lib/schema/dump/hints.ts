import type { Node } from '../node.js';

/** The type of what a field leaves encoded, and a better name for it than the field's. */
export interface InnerType {
  readonly schema: { readonly node: Node };
  readonly name?: string;
}

/** What the command knows beyond a schema. With hints, strings that only look like an encoding are opened too. */
export interface Hints {
  /** The name of each outermost value. */
  readonly name?: string;
  /** Whether any value may be secret. */
  readonly isSecret?: boolean;
  /** The type of what a field leaves encoded, by its name and the first OID in the SEQUENCE around it. */
  typeOf?(name: string, oid: string | undefined): InnerType | undefined;
}
