import { wrongType } from '../core/error.js';
import type { Framer } from './framer.js';

type Source = AsyncIterable<unknown> | Iterable<unknown>;
type Step<Value> = IteratorResult<Value, undefined>;

const finished = (): Step<never> => ({ value: undefined, done: true });

/** The messages of a stream. It is no async generator, whose every step would cost as much as a small message. */
export class MessageStream<Value> implements AsyncIterableIterator<Value> {
  private chunks: AsyncIterator<unknown> | Iterator<unknown> | undefined = undefined;
  /** Whether the source has ended or failed, and whether the messages have. */
  private drained = false;
  private done = false;
  /** Settles when the last call that has to wait has. Later calls take their turns after it. */
  private queue: Promise<unknown> | undefined = undefined;

  constructor(
    private readonly source: Source,
    private readonly framer: Framer,
    private readonly decode: () => Value,
  ) {
    const isIterable = Symbol.asyncIterator in Object(source) || Symbol.iterator in Object(source);
    if (!isIterable || typeof source === 'string' || ArrayBuffer.isView(source)) {
      throw wrongType('a stream, or another iterable of chunks', source);
    }
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  next(): Promise<Step<Value>> {
    if (this.queue) return this.enqueue(this.queue.then(() => this.atHand() ?? this.pull()));
    const step = this.atHand();
    return step ?? this.enqueue(this.pull());
  }

  /** Closes the source, as leaving a `for await` over it would. */
  async return(): Promise<Step<Value>> {
    const isOpen = !this.done && !this.drained;
    this.done = true;
    if (isOpen) await this.chunks?.return?.();
    return finished();
  }

  private enqueue(result: Promise<Step<Value>>): Promise<Step<Value>> {
    const release = (): void => {
      if (this.queue === turn) this.queue = undefined;
    };
    const turn = result.then(release, release);
    this.queue = turn;
    return result;
  }

  /** The next step, if it needs no further chunk. */
  private atHand(): Promise<Step<Value>> | undefined {
    if (this.done) return Promise.resolve(finished());
    try {
      if (this.framer.next()) return Promise.resolve({ value: this.decode(), done: false });
    } catch (error) {
      return this.fail(error);
    }
    return this.drained ? this.return() : undefined;
  }

  private async pull(): Promise<Step<Value>> {
    const { source, framer } = this;
    this.chunks ??= Symbol.asyncIterator in source ? source[Symbol.asyncIterator]() : source[Symbol.iterator]();
    while (!this.done && !this.drained) {
      let chunk: IteratorResult<unknown>;
      try {
        chunk = await this.chunks.next();
      } catch (error) {
        this.done = true;
        throw error;
      }
      if (this.done) break;
      this.drained = chunk.done === true;
      try {
        if (this.drained) framer.close();
        else framer.push(chunk.value);
        if (framer.next()) return { value: this.decode(), done: false };
      } catch (error) {
        return this.fail(error);
      }
    }
    return this.return();
  }

  private async fail(error: unknown): Promise<never> {
    const located = this.framer.locate(error);
    await this.return().catch(() => undefined); // the error in the input matters more
    throw located;
  }
}
