// When a full collection finds no object of a class alive, V8 forgets their shape and drops the optimized code that
// knew it. The next few thousand calls are then several times slower. So one empty object of each busy class is kept.

/** Holds the one object. Nothing is made as the library loads, so that a bundler can still drop an unused class. */
export class Specimen {
  private isMade = false;
  kept: unknown = undefined;

  constructor(private readonly make: () => object) {}

  /** May be called from the constructor of the class itself. */
  keep(): void {
    if (this.isMade) return;
    this.isMade = true;
    this.kept = this.make();
  }
}
