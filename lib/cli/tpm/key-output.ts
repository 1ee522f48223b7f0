import { type TpmKey, writeTpmKey } from '../../tpm/index.js';
import type { Invocation } from '../command.js';
import { warn } from '../io.js';
import type { Output } from './files.js';
import { formatOf } from './options.js';
import { linuxWarnings } from './warnings.js';

/** The key file as the options ask for it. */
export function keyFileOutput(call: Invocation, key: TpmKey): Output {
  const format = formatOf(call);
  const path = call.option('out');
  const options = { fourByteParent: call.flag('four-byte-parent') };
  if (format !== 'hex') return { path, data: writeTpmKey(key, { ...options, format }) };

  const hex = writeTpmKey(key, { ...options, format });
  for (const warning of linuxWarnings(key, hex.length / 2)) warn(call.streams, warning);
  return { path, data: `${hex}\n` };
}
