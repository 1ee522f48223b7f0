const NO_BYTES: Uint8Array = new Uint8Array(0);

/** The part of an input that has been read and not yet used. Views of it stay valid when it moves on. */
export class InputWindow {
  bytes: Uint8Array = NO_BYTES;
  /** Where in the input `bytes` starts. */
  offset = 0;
  hasEnded = false;
  /** Free memory that directly follows `bytes`. */
  private room: Uint8Array = NO_BYTES;

  constructor(
    private readonly chunks: AsyncIterator<Uint8Array> | Iterator<Uint8Array>,
    /** The length of the whole input, once that is known. */
    public size?: number,
  ) {}

  static over(bytes: Uint8Array): InputWindow {
    return new InputWindow([bytes].values(), bytes.length);
  }

  /** Reads until the window has `length` bytes, or the input ends. */
  async fill(length: number): Promise<void> {
    while (this.bytes.length < length && !this.hasEnded) {
      const next = await this.chunks.next();
      if (next.done) {
        this.hasEnded = true;
        this.size = this.offset + this.bytes.length;
      } else {
        this.append(next.value);
      }
    }
  }

  /** Lets go of bytes that are in the window. */
  drop(length: number): void {
    this.bytes = this.bytes.subarray(length);
    this.offset += length;
  }

  /** Passes over bytes without keeping them. False if the input ends first. */
  async skip(length: number): Promise<boolean> {
    const target = this.offset + length;
    while (this.offset < target) {
      await this.fill(1);
      if (this.bytes.length === 0) return false;
      this.drop(Math.min(target - this.offset, this.bytes.length));
    }
    return true;
  }

  async close(): Promise<void> {
    await this.chunks.return?.();
  }

  private append(chunk: Uint8Array): void {
    const kept = this.bytes.length;
    if (kept === 0) {
      this.bytes = chunk;
      this.room = NO_BYTES;
      return;
    }
    if (this.room.length < chunk.length) {
      // Doubling keeps the copying linear. Memory follows what has come, so a false length costs nothing.
      const larger = new Uint8Array(2 * kept + chunk.length);
      larger.set(this.bytes);
      this.bytes = larger.subarray(0, kept);
      this.room = larger.subarray(kept);
    }
    this.room.set(chunk);
    this.room = this.room.subarray(chunk.length);
    this.bytes = new Uint8Array(this.bytes.buffer, this.bytes.byteOffset, kept + chunk.length);
  }
}
