import { Writer } from '../../index.js';
import {
  type Signed,
  type Signer,
  type SigningKey,
  type SigningOptions,
  signThen,
  withSigner,
} from '../crypto/signer.js';
import { once } from '../schemas/all.js';

/**
 * A message whose signature comes last, but for a few fixed bytes. Every value around the signature then ends where
 * the message ends, so room can be left there before anything else is written:
 *
 *     [ free | enclosing headers | signed part | algorithm, signature, trailer | unused room ]
 */
export interface SignedLayout {
  /** An upper bound on the bytes in front of the room. The buffer never grows, so the signed part never moves. */
  readonly capacity: number;
  /** How many values enclose the signature. They are open when `finish` is called. */
  readonly depth: number;
  writeSigned(writer: Writer): void;
  /** Closes the enclosing values. The signed part is at the front of the writer. */
  finish(writer: Writer): void;
  readonly trailer?: Uint8Array;
}

/** A header of up to four bytes, and a BIT STRING's count of unused bits. */
const SIGNATURE_OVERHEAD = 5;

/** For the small headers and fixed fields of any layout. */
export const HEADROOM = 256;

const MAX_SIGNATURE_FIELDS_LENGTH = 65536;
/** Synchronous use only, so it can be shared. */
const sharedWriter = once(() => new Writer(2 * HEADROOM, { maxCapacity: MAX_SIGNATURE_FIELDS_LENGTH }));

/** The layout of certificates, requests and CRLs: SEQUENCE { signed part, algorithm, signature }. */
export function signedSequence(capacity: number, writeSigned: (writer: Writer) => void): SignedLayout {
  return { capacity, depth: 1, writeSigned, finish: (writer) => writer.close() };
}

function signInPlace(signer: Signer, layout: SignedLayout): Signed<SigningKey> {
  const { algorithm } = signer;
  const { trailer } = layout;
  const roomLength = algorithm.length + SIGNATURE_OVERHEAD + signer.maxSignatureLength + (trailer?.length ?? 0);
  // A buffer for each message: nothing that runs while a remote key signs can touch it.
  const writer = new Writer(layout.capacity + roomLength);
  for (let level = 0; level < layout.depth; level++) writer.open();
  const room = writer.reserve(roomLength);
  layout.writeSigned(writer);
  const data = writer.peek().subarray(0, writer.length - roomLength);

  const complete = (signature: Uint8Array): Uint8Array<ArrayBuffer> => {
    const tailWriter = sharedWriter();
    tailWriter.reset();
    tailWriter.bitString({ bytes: signature, unusedBits: 0 });
    tailWriter.raw(algorithm);
    room.set(tailWriter.finish());
    if (trailer) room.set(trailer, tailWriter.length);
    writer.unreserve(roomLength - tailWriter.length - (trailer?.length ?? 0));
    layout.finish(writer);
    return writer.finish();
  };
  return signThen(signer, data, complete);
}

/** Checks the options, lays the message out and signs it. */
export function createSigned<Key extends SigningKey>(
  options: SigningOptions<Key>,
  known: ReadonlySet<string>,
  layOut: (signer: Signer) => SignedLayout,
): Signed<Key> {
  return withSigner(options, known, (signer) => signInPlace(signer, layOut(signer)));
}
