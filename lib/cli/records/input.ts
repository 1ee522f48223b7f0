import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { Asn1Error } from '../../index.js';
import { readAllDer } from '../../pem/index.js';
import { quoted } from '../../support/errors.js';
import { MAX_TEXT_LENGTH, readText } from '../../support/text.js';
import { UsageError } from '../command.js';
import { fileError, isStandard, type Streams, warn } from '../io.js';
import { InputWindow } from './window.js';

/** Which blocks of a PEM file to read: all, those that are labelled as the first is, or those with one label. */
export type BlockChoice = 'all' | 'likeFirst' | { label: string };

/** A binary file, the bytes of hex or base64, or one block of a PEM file. */
export interface Block {
  readonly window: InputWindow;
  /** Counted from 1, if the file has several. */
  readonly number?: number;
  readonly label?: string;
  readonly isLast: boolean;
  /** All its bytes, if they were asked for and are not too many. */
  whole?: Uint8Array;
}

/** How much of a file is searched for a sign that it is binary. */
const SAMPLE_LENGTH = 0x10000;
// eslint-disable-next-line no-control-regex -- these are what tells binary from text
const CONTROL_CHARACTER = /[\0-\x08\x0e-\x1f\x7f]/;

async function* readChunks({ stdin }: Streams, path: string | undefined): AsyncGenerator<Uint8Array> {
  try {
    for await (const chunk of (isStandard(path) ? stdin : createReadStream(path)) as AsyncIterable<Buffer>) {
      // Views of a plain Uint8Array are made faster than those of a Buffer.
      yield new Uint8Array(chunk.buffer, chunk.byteOffset, chunk.length);
    }
  } catch (error) {
    throw fileError(error, 'read', isStandard(path) ? 'standard input' : path);
  }
}

async function sizeOf(path: string | undefined): Promise<number | undefined> {
  if (isStandard(path)) return undefined;
  const stats = await stat(path).catch(() => undefined);
  // The files of /proc and /sys claim to be empty.
  return stats?.isFile() && stats.size > 0 ? stats.size : undefined;
}

function startsAsBinary(bytes: Uint8Array): boolean {
  // UTF-16 that is cut inside a character looks binary, so the sample is cut at two places.
  const length = Math.min(bytes.length - (bytes.length % 2), SAMPLE_LENGTH);
  return length >= 8 && [length, length - 2].every((end) => CONTROL_CHARACTER.test(readText(bytes.subarray(0, end))));
}

/** Reads just enough of a binary file to know it, and any other file whole. */
async function readUnlessBinary(window: InputWindow): Promise<Uint8Array | undefined> {
  do {
    await window.fill(window.bytes.length + 1);
    if (startsAsBinary(window.bytes)) return undefined;
  } while (!window.hasEnded && window.bytes.length < SAMPLE_LENGTH);
  await window.fill(MAX_TEXT_LENGTH + 1);
  if (window.hasEnded) return window.bytes;
  if (window.bytes.some((byte) => byte < 0x09)) return undefined;
  throw new Asn1Error('TOO_LARGE', `PEM, hex and base64 are for up to ${MAX_TEXT_LENGTH / 2 ** 20} MiB`);
}

/** The labels of a PEM file's blocks, in order. Other files have none. */
function labelsIn(file: Uint8Array, blocks: readonly Uint8Array[]): string[] {
  const isBinary = blocks[0].buffer === file.buffer;
  const beginnings = isBinary ? [] : readText(file).matchAll(/-----BEGIN\s(.{0,100}?)-----/g);
  return Array.from(beginnings, ([, label]) => label.trim().replace(/\s+/g, ' '));
}

function chooseBlocks(
  streams: Streams,
  file: Uint8Array,
  choice: BlockChoice,
): { bytes: Uint8Array; label?: string }[] {
  if (typeof choice === 'object') return readAllDer(file, choice.label).map((bytes) => ({ bytes, ...choice }));
  const all = readAllDer(file);
  const labels = labelsIn(file, all);
  if (choice === 'all' || all.length === 1) return all.map((bytes, index) => ({ bytes, label: labels.at(index) }));

  const [label] = labels;
  const chosen = chooseBlocks(streams, file, { label });
  const others = all.length - chosen.length;
  if (others > 0) {
    warn(streams, `left out ${others} PEM block(s) with another label than ${quoted(label)}; see --label`);
  }
  return chosen;
}

/** The binary data in a file or in standard input. A binary file is read only as it is used. */
export async function* readBlocks(
  streams: Streams,
  path: string | undefined,
  choice: BlockChoice,
): AsyncGenerator<Block> {
  if (path === undefined && streams.stdin.isTTY) throw new UsageError('name a file, or pipe one in');
  const window = new InputWindow(readChunks(streams, path), await sizeOf(path));
  try {
    const file = await readUnlessBinary(window);
    if (file === undefined) {
      yield { window, isLast: true };
      return;
    }
    const blocks = chooseBlocks(streams, file, choice);
    for (const [index, { bytes, label }] of blocks.entries()) {
      const number = blocks.length > 1 ? index + 1 : undefined;
      yield { window: InputWindow.over(bytes), number, label, isLast: index === blocks.length - 1 };
    }
  } finally {
    await window.close();
  }
}
