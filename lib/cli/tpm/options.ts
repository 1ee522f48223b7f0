import { quoted } from '../../support/errors.js';
import { TpmKeyType } from '../../tpm/index.js';
import { type Invocation, UsageError } from '../command.js';

export const TYPE_NAMES = Object.keys(TpmKeyType) as (keyof typeof TpmKeyType)[];

export function formatOf(call: Invocation): 'pem' | 'der' | 'hex' {
  return call.option('out-format', ['pem', 'der', 'hex']) ?? 'pem';
}

export function parentOf(call: Invocation): number | undefined {
  const text = call.option('parent');
  if (text === undefined) return undefined;
  if (/^(0x)?[\da-f]{8}$/i.test(text)) return parseInt(text, 16);
  throw new UsageError(`--parent is a handle in hex, such as 0x81000001, not ${quoted(text)}`);
}
