import { type Bytes } from '../core/bytes.js';
import { Asn1Error } from '../index.js';
import { bytesAt, concat, fromHex } from '../support/bytes.js';
import { checkObject, checkString, fieldError, lookUp, mapItems } from '../support/errors.js';
import { Command } from './commands.js';
import { digestOf, hashTraits, type TpmHashName } from './hash.js';
import type { TpmPolicy } from './schema.js';
import { uintBytes, WireReader } from './wire.js';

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
    wire.take(2);
    wire.take(wire.uint(1));
  }
  return body.subarray(start, wire.position);
}

/** Reads either layout. A selection starts with a count from 1 to 65,535; a digest starts with its size. */
export function readPcrBody(body: Uint8Array): PcrBody {
  const wire = new WireReader(body);
  if (body[0] === 0 && body[1] === 0 && body[2] + body[3] > 0) {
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
  uintBytes(pcr.index, 1, 'index');
  const value = bytesAt('value', pcr.value);
  const { length } = hashTraits(pcr.bank, 'bank');
  if (value.length === length) return { ...pcr, value };
  throw fieldError('INVALID_VALUE', 'value', `a ${pcr.bank} PCR has ${length} bytes, not ${value.length}`);
}

/** PolicyPCR for these values. `hash` is the key's name hash. Banks keep the order in which they first appear. */
export function policyPcr(pcrs: readonly PcrValue<Bytes>[], hash: TpmHashName, options?: PcrOptions): TpmPolicy {
  hashTraits(hash);
  const checked = mapItems('pcrs', pcrs, checkPcr);
  const banks = [...new Set(checked.map(({ bank }) => bank))];
  if (banks.length === 0) throw fieldError('INVALID_VALUE', 'pcrs', 'expected at least one PCR');
  const selection = [uintBytes(banks.length, 4)];
  const values: Uint8Array[] = [];
  for (const bank of banks) {
    const selected = checked.filter((pcr) => pcr.bank === bank).sort((a, b) => a.index - b.index);
    const bitmap = new Uint8Array(Math.max(MIN_BITMAP_LENGTH, (selected.at(-1)!.index >> 3) + 1));
    for (const { index, value } of selected) {
      if (bitmap[index >> 3] & (1 << (index & 7)))
        throw fieldError('INVALID_VALUE', 'pcrs', `${bank}:${index} is there twice`);
      bitmap[index >> 3] |= 1 << (index & 7);
      values.push(value);
    }
    selection.push(uintBytes(hashTraits(bank).id, 2), uintBytes(bitmap.length, 1), bitmap);
  }
  return pcrCommand({ selection: concat(selection), digest: digestOf(hash, values) }, options);
}

/** A selection may come without its count of banks, and then also without the bank, which the digest's length tells. */
function completeSelection(bytes: Uint8Array): Uint8Array {
  if (bytes[0] === 0) return bytes[1] === 0 ? bytes : concat([uintBytes(1, 4), bytes]);
  const bank = BANKS.find((name) => hashTraits(name).length === bytes.length - 1 - bytes[0]) ?? 'sha256';
  return concat([uintBytes(1, 4), uintBytes(hashTraits(bank).id, 2), bytes]);
}

/** PolicyPCR from a `pcrinfo` string: hex of a PCR selection, then the digest of the PCRs' values. */
export function policyPcrInfo(pcrinfo: string, options?: PcrOptions): TpmPolicy {
  checkString(pcrinfo);
  const body = completeSelection(fromHex(pcrinfo, 'pcrinfo: '));
  const wire = new WireReader(body);
  const selection = readSelection(body, wire);
  if (selection.length === 4 || !BANKS.some((name) => hashTraits(name).length === wire.remaining)) {
    throw new Asn1Error(
      'INVALID_VALUE',
      `pcrinfo: expected a PCR selection and a digest; ${wire.remaining} bytes follow the selection`,
    );
  }
  return pcrCommand({ selection, digest: wire.take(wire.remaining) }, options);
}
