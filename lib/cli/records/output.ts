import { fileError, isStandard, replaceFile, type Streams } from '../io.js';

export function goesToStandardOutput(path: string | undefined): path is '-' | '/dev/stdout' | undefined {
  return isStandard(path) || path === '/dev/stdout';
}

/**
 * Writes each piece before it asks for the next. A file is replaced only when all have come, so it stays as it was if
 * `pieces` throws.
 */
export async function writePieces(
  { stdout }: Streams,
  path: string | undefined,
  pieces: AsyncIterable<string | Uint8Array>,
  newMode = 0o666,
): Promise<void> {
  try {
    if (!goesToStandardOutput(path)) return await replaceFile(path, pieces, newMode);
    for await (const piece of pieces) {
      await new Promise<void>((resolve, reject) => stdout.write(piece, (error) => (error ? reject(error) : resolve())));
    }
  } catch (error) {
    // A reader that has seen enough, such as head, is no failure.
    if ((error as NodeJS.ErrnoException).code !== 'EPIPE') throw fileError(error, 'write', path ?? 'standard output');
  }
}
