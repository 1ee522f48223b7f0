import { wrongType } from '../core/error.js';
import type { Framer } from './framer.js';

type Source = AsyncIterable<unknown> | Iterable<unknown>;

/** The messages of a stream. It is no async generator, whose every step would cost as much as a small message. */
export class MessageStream<Value> implements AsyncIterableIterator<Value> {
  private chunks: AsyncIterator<unknown> | Iterator<unknown> | undefined = undefined;
  private done = false;
  /** Settles when the call that waits for a chunk has. */
  private waiting: Promise<unknown> | undefined = undefined;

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

  next(): Promise<IteratorResult<Value, undefined>> {
    if (this.waiting) return this.waiting.then(() => this.next());
    if (this.done) return Promise.resolve({ value: undefined, done: true });
    try {
      if (this.framer.next()) return Promise.resolve({ value: this.decode(), done: false });
    } catch (error) {
      return this.fail(error);
    }
    const result = this.pull();
    const resume = (): void => (this.waiting = undefined);
    this.waiting = result.then(resume, resume);
    return result;
  }

  /** Closes the source, as leaving a `for await` over it would. */
  async return(): Promise<IteratorResult<Value, undefined>> {
    if (!this.done) {
      this.done = true;
      await this.chunks?.return?.();
    }
    return { value: undefined, done: true };
  }

  private async pull(): Promise<IteratorResult<Value, undefined>> {
    const { source, framer } = this;
    this.chunks ??= Symbol.asyncIterator in source ? source[Symbol.asyncIterator]() : source[Symbol.iterator]();
    while (!this.done) {
      let chunk: IteratorResult<unknown>;
      try {
        chunk = await this.chunks.next();
      } catch (error) {
        this.done = true;
        throw error;
      }
      try {
        if (this.done) break;
        this.done = chunk.done === true;
        if (this.done) framer.end();
        else framer.push(chunk.value);
        if (!this.done && framer.next()) return { value: this.decode(), done: false };
      } catch (error) {
        return this.fail(error);
      }
    }
    return { value: undefined, done: true };
  }

  private async fail(error: unknown): Promise<never> {
    const located = this.framer.locate(error);
    await this.return().catch(() => undefined); // the fault in the input matters more
    throw located;
  }
}
