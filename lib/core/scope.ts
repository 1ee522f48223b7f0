/** The key of an open type, which the enclosing SEQUENCE or SET holds while its fields are written or read. */
export interface Scope {
  readonly key: string;
  readonly id: unknown;
  readonly outer: Scope | undefined;
}

export function idIn(scope: Scope | undefined, key: string): unknown {
  while (scope !== undefined && scope.key !== key) scope = scope.outer;
  return scope?.id;
}
