import { draftError, wrongValue } from '../core/draft-error.js';
import { quote } from '../core/error.js';
import { invalidSchema } from './node.js';
import { checkDeclaration } from './declaration.js';

/** Both directions of a table of distinct integers. If it is extensible, a number with no name stands for itself. */
export class NameTable {
  readonly numbers: Map<string, number>;
  private readonly names = new Map<number, string>();

  constructor(
    table: Readonly<Record<string, number>>,
    private readonly min: number,
    private readonly max: number,
    private readonly extensible: boolean,
  ) {
    checkDeclaration(table);
    this.numbers = new Map(Object.entries(table));
    for (const [name, number] of this.numbers) {
      if (!this.holds(number) || this.names.has(number)) {
        throw invalidSchema(`${quote(name)} needs an integer of its own, from ${min} to ${max}`);
      }
      this.names.set(number, name);
    }
  }

  readonly numberOf = (name: unknown): number => {
    const number = this.numbers.get(name as string);
    if (number !== undefined) return number;
    if (this.extensible && typeof name === 'number') {
      if (this.holds(name)) return name;
      throw draftError('INVALID_VALUE', `expected an integer from ${this.min} to ${this.max}, got ${name}`);
    }
    if (typeof name !== 'string') throw wrongValue('a name', name);
    throw draftError('INVALID_VALUE', `expected one of ${[...this.numbers.keys()].join(', ')}; got ${quote(name)}`);
  };

  nameOf(number: number): string | number | undefined {
    return this.names.get(number) ?? (this.extensible ? number : undefined);
  }

  private holds(number: number): boolean {
    return Number.isInteger(number) && number >= this.min && number <= this.max;
  }
}
