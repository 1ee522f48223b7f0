import { type Bytes } from '../core/bytes.js';
import { Asn1Error } from '../index.js';
import { bytesAt, concat, fromHex } from '../support/bytes.js';
import { checkObject, checkString, fieldError, lookUp, mapItems } from '../support/errors.js';
import { Command } from './commands.js';
import { digestOf, hashTraits, type TpmHashName } from './hash.js';
import type { TpmPolicy } from './schema.js';
import { checkUint, uintBytes, WireReader } from './wire.js';

/** What one PCR has to hold. */
export interface PcrValue<Value extends Bytes = Uint8Array> {
  /** The hash of its bank. */
  bank: TpmHashName;
  /** Its number, from 0. */
  index: number;
  /** As long as the bank's hash. */
  value: Value;
}

/** The options of `policyPcr` and `policyPcrInfo`. */
export interface PcrOptions {
  /** The body's layout: `'selectionFirst'` (the default) for openssl_tpm2_engine, `'digestFirst'` for GRUB. */
  layout?: 'selectionFirst' | 'digestFirst';
}

interface PcrBody {
  /** A TPML_PCR_SELECTION. */
  selection: Uint8Array;
  digest: Uint8Array;
}

/** A PC's TPM has 24 PCRs, and refuses a shorter bitmap. */
const MIN_BITMAP_LENGTH = 3;
const BANKS = ['sha1', 'sha256', 'sha384', 'sha512'] as const;

function readSelection(body: Uint8Array, wire: WireReader): Uint8Array {
  const start = wire.position;
  for (let banks = wire.uint(4); banks > 0; banks--) {
    wire.take(2); // the bank's hash
    const bitmapLength = wire.uint(1);
    wire.take(bitmapLength);
  }
  return body.subarray(start, wire.position);
}

/** Reads either layout. A selection starts with a count from 1 to 65,535; a digest starts with its size. */
export function readPcrBody(body: Uint8Array): PcrBody {
  const wire = new WireReader(body);
  const startsWithCount = body[0] === 0 && body[1] === 0 && body[2] + body[3] > 0;
  if (startsWithCount) {
    return { selection: readSelection(body, wire), digest: wire.take(wire.remaining) };
  }
  const digest = wire.sized();
  const selection = readSelection(body, wire);
  wire.finish();
  return { selection, digest };
}

function pcrCommand({ selection, digest }: PcrBody, options: PcrOptions | undefined): TpmPolicy {
  const layouts = {
    selectionFirst: [selection, digest],
    digestFirst: [uintBytes(digest.length, 2), digest, selection],
  };
  return {
    commandCode: Command.pcr,
    commandPolicy: concat(lookUp(layouts, options?.layout ?? 'selectionFirst', 'layout')),
  };
}

function checkPcr(pcr: PcrValue<Bytes>): PcrValue {
  checkObject(pcr);
  checkUint(pcr.index, 1, 'index');
  const value = bytesAt('value', pcr.value);
  const { length } = hashTraits(pcr.bank, 'bank');
  if (value.length === length) return { ...pcr, value };
  throw fieldError('INVALID_VALUE', 'value', `a ${pcr.bank} PCR has ${length} bytes, not ${value.length}`);
}

/** TPMS_PCR_SELECTION, for the PCRs of one bank in rising order. */
function bankSelection(bank: TpmHashName, pcrs: readonly PcrValue[]): Uint8Array {
  const highestIndex = pcrs.at(-1)!.index;
  const bitmap = new Uint8Array(Math.max(MIN_BITMAP_LENGTH, (highestIndex >> 3) + 1));
  for (const { index } of pcrs) {
    const octet = index >> 3;
    const mask = 1 << (index & 7);
    if (bitmap[octet] & mask) throw fieldError('INVALID_VALUE', 'pcrs', `${bank}:${index} is there twice`);
    bitmap[octet] |= mask;
  }
  return concat([uintBytes(hashTraits(bank).id, 2), uintBytes(bitmap.length, 1), bitmap]);
}

/**
 * PolicyPCR for these values. `hash` is the key's name hash. Banks keep the order in which they first appear.
 *
 * @example
 * ```js
 * import { formatPolicy, policyPcr } from 'redder/tpm';
 *
 * const command = policyPcr([{ bank: 'sha256', index: 16, value: new Uint8Array(32) }], 'sha256');
 * // The command's code, then one bank: SHA-256, with a bitmap of three bytes.
 * console.log(formatPolicy([command]).slice(0, 28)); // => 0000017f00000001000b03000001
 * ```
 */
export function policyPcr(pcrs: readonly PcrValue<Bytes>[], hash: TpmHashName, options?: PcrOptions): TpmPolicy {
  hashTraits(hash);
  const checked = mapItems('pcrs', pcrs, checkPcr);
  const banks = new Set(checked.map(({ bank }) => bank));
  if (banks.size === 0) throw fieldError('INVALID_VALUE', 'pcrs', 'expected at least one PCR');
  const selection = [uintBytes(banks.size, 4)];
  const values: Uint8Array[] = [];
  for (const bank of banks) {
    const ofBank = checked.filter((pcr) => pcr.bank === bank).sort((a, b) => a.index - b.index);
    selection.push(bankSelection(bank, ofBank));
    values.push(...ofBank.map(({ value }) => value));
  }
  return pcrCommand({ selection: concat(selection), digest: digestOf(hash, values) }, options);
}

function bankWithLength(digestLength: number): TpmHashName | undefined {
  return BANKS.find((name) => hashTraits(name).length === digestLength);
}

/** A selection may come without its count of banks, and then also without the bank, which the digest's length tells. */
function completeSelection(bytes: Uint8Array): Uint8Array {
  const startsWithCount = bytes[0] === 0 && bytes[1] === 0;
  if (startsWithCount) return bytes;
  const oneBank = uintBytes(1, 4);
  const startsWithBank = bytes[0] === 0;
  if (startsWithBank) return concat([oneBank, bytes]);
  const bitmapLength = bytes[0];
  const bank = bankWithLength(bytes.length - 1 - bitmapLength) ?? 'sha256';
  return concat([oneBank, uintBytes(hashTraits(bank).id, 2), bytes]);
}

/** PolicyPCR from a `pcrinfo` string: hex of a PCR selection, then the digest of the PCRs' values. */
export function policyPcrInfo(pcrinfo: string, options?: PcrOptions): TpmPolicy {
  checkString(pcrinfo);
  const body = completeSelection(fromHex(pcrinfo, 'pcrinfo: '));
  const wire = new WireReader(body);
  const selection = readSelection(body, wire);
  const hasNoBank = selection.length === 4;
  if (hasNoBank || !bankWithLength(wire.remaining)) {
    throw new Asn1Error(
      'INVALID_VALUE',
      `pcrinfo: expected a PCR selection and a digest; ${wire.remaining} bytes follow the selection`,
    );
  }
  return pcrCommand({ selection, digest: wire.take(wire.remaining) }, options);
}
