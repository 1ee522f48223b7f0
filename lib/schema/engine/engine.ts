import type { Functions, Slot } from '../codegen/function.js';
import type { Node } from '../node.js';

/** Below this many levels, building goes on at first use, so that a tall type does not overflow the stack. */
const MAX_BUILD_DEPTH = 64;

interface Built<Run> {
  run: Run | undefined;
  /** The nodes whose functions it calls. */
  readonly needs: Node[];
  /** Whether it should have been generated, and is closures. */
  fellBack: boolean;
}

let buildDepth = 0;

/** Makes and keeps the function of each node, for one way of encoding or decoding. */
export abstract class Engine<Run> implements Functions<Node, Run> {
  private readonly built = new WeakMap<Node, Built<Run>>();
  private building: Built<Run> | undefined = undefined;

  /** Undefined if the node should have generated code, and cannot. */
  protected abstract build(node: Node): Run | undefined;
  /** The same way of encoding or decoding, with closures alone. */
  protected abstract fallback(): Engine<Run>;
  /** A function that calls the one in the slot. */
  protected abstract through(slot: Slot<Run>): Run;
  abstract repeated(node: Node): Run;

  of(node: Node): Run {
    this.building?.needs.push(node);
    const known = this.built.get(node);
    if (known) return known.run!;
    return buildDepth >= MAX_BUILD_DEPTH ? this.late(node) : this.make(node).run!;
  }

  slot(node: Node): Slot<Run> {
    this.building?.needs.push(node);
    const slot: Slot<Run> = {
      run: undefined,
      make: () => {
        slot.run = this.of(node);
        return slot.run;
      },
    };
    return slot;
  }

  late(node: Node): Run {
    return this.through(this.slot(node));
  }

  /** Makes every function that a value of `root` can need. False if any of them fell back to closures. */
  prepare(root: Node): boolean {
    let isWhole = true;
    const nodes = new Set([root]);
    for (const node of nodes) {
      const { needs, fellBack } = this.built.get(node) ?? this.make(node);
      for (const needed of needs) nodes.add(needed);
      if (fellBack) this.fallback().prepare(node);
      isWhole &&= !fellBack;
    }
    return isWhole;
  }

  private make(node: Node): Built<Run> {
    const outer = this.building;
    const built: Built<Run> = { run: undefined, needs: [], fellBack: false };
    this.building = built;
    buildDepth++;
    try {
      built.run = this.build(node);
      built.fellBack = built.run === undefined;
      built.run ??= this.fallback().of(node);
    } finally {
      buildDepth--;
      this.building = outer;
    }
    this.built.set(node, built);
    return built;
  }
}
