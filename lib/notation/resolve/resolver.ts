import type { Definition, Field, Type } from '../model.js';
import type { Warning } from '../parse/source.js';
import type { TypeSyntax } from '../parse/syntax.js';
import type { Enclosing } from './open-types.js';
import type { Entity, Scope, Scoped } from './scope.js';
import type { Value } from './values.js';

/** The options that bear on what a type becomes. */
export interface TypeOptions {
  readonly utf8GeneralStrings: boolean;
  readonly padNamedBits: boolean;
  readonly followNested: boolean;
}

/** What the steps that turn syntax into types share. Definitions and defaults are noted, and worked out later. */
export interface Resolver {
  readonly scope: Scope;
  readonly options: TypeOptions;
  resolve(type: Scoped<TypeSyntax>, around?: readonly Enclosing[]): Type;
  /** The definition of an entity, whose type may not be resolved yet. */
  definitionOf(entity: Entity): Definition;
  addDefault(field: Field, value: Value): void;
  /** Notes a warning for the definition in hand. */
  warn(warning: Warning): void;
}
