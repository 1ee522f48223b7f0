import { errorAt, HEAP_COST, takeMemory } from '../parse/faults.js';
import type { Token } from '../parse/lexer.js';
import type { Source } from '../parse/source.js';

const MAX_DEPTH = 400;
const BASE_STEPS = 1_000_000;
const STEPS_PER_CHARACTER = 2;
const MAX_INSTANCES = 20_000;
const ADVICE = 'a larger maxSteps (--max-steps) allows more';

/** Bounds the work of following references, which can make a small module expand without end. */
export class Work {
  private depth = 0;
  private stepsLeft: number;
  private instances = 0;
  private readonly maxInstances: number;

  /** A caller who allows more steps than the base allows more instances in proportion. */
  constructor(sources: readonly Source[], maxSteps: number | undefined) {
    const characters = sources.reduce((sum, { text }) => sum + text.length, 0);
    this.stepsLeft = maxSteps ?? BASE_STEPS + STEPS_PER_CHARACTER * characters;
    this.maxInstances = Math.floor(MAX_INSTANCES * Math.max(1, (maxSteps ?? 0) / BASE_STEPS));
  }

  spend(at: Token, steps: number): void {
    takeMemory(at, HEAP_COST.step * steps);
    this.stepsLeft -= steps;
    if (this.stepsLeft < 0) throw errorAt(at, `the modules expand to too many parts; ${ADVICE}`, 'TOO_LARGE');
  }

  countInstance(at: Token): void {
    this.instances++;
    if (this.instances <= this.maxInstances) return;
    throw errorAt(at, `over ${this.maxInstances} instances of parameterized types; ${ADVICE}`, 'TOO_LARGE');
  }

  /** Runs one level of a recursive step. */
  nested<Result>(at: Token, step: () => Result): Result {
    this.spend(at, 1);
    if (this.depth >= MAX_DEPTH) {
      throw errorAt(at, `defined in terms of itself, or through over ${MAX_DEPTH} steps`, 'TOO_DEEP');
    }
    this.depth++;
    try {
      return step();
    } finally {
      this.depth--;
    }
  }
}
