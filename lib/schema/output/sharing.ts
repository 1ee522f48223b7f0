import { builtIn } from '../../core/native.js';

// Results may share a buffer only where that leaves them as safe as the runtime's own Buffers.

type Mark = (buffer: ArrayBuffer) => void;

interface Globals {
  process?: { versions?: Record<string, string> };
  navigator?: { userAgent?: string };
  ReadableStream: new (source: {
    type: 'bytes';
    start(controller: { enqueue(chunk: Uint8Array): void }): void;
  }) => unknown;
}

/** Bun, Deno and workerd give a version of Node too. */
function isNode(): boolean {
  const { process, navigator } = globalThis as unknown as Globals;
  const versions = process?.versions ?? {};
  return (
    !versions.bun && !versions.deno && !versions.workerd && (navigator?.userAgent ?? 'Node.js').startsWith('Node.js')
  );
}

/** The ways in which a program can detach the buffer of a result. */
const DETACHERS: readonly Mark[] = [
  (buffer) => structuredClone(buffer, { transfer: [buffer] }),
  (buffer) => (buffer as ArrayBuffer & { transfer(): unknown }).transfer(),
  (buffer) =>
    new (globalThis as unknown as Globals).ReadableStream({
      type: 'bytes',
      start: (controller) => controller.enqueue(new Uint8Array(buffer)),
    }),
];

function survives(mark: Mark, detach: Mark): boolean {
  const buffer = new ArrayBuffer(8);
  mark(buffer);
  try {
    detach(buffer);
  } catch {
    // A refusal is as good as a copy.
  }
  return buffer.byteLength > 0;
}

function findMark(): Mark | null {
  try {
    const mark = builtIn<{ markAsUntransferable: Mark }>('worker_threads')!.markAsUntransferable;
    mark(new ArrayBuffer(8));
    // Node marks its own pool this way, so whatever gets past the mark there empties its Buffers as well.
    return isNode() || DETACHERS.every((detach) => survives(mark, detach)) ? mark : null;
  } catch {
    return null;
  }
}

let mark: Mark | null | undefined;

export function canShare(): boolean {
  if (mark === undefined) mark = findMark();
  return mark !== null;
}

export function keepFromTransfer(buffer: ArrayBuffer): void {
  mark!(buffer);
}
