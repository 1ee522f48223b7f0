import type * as Crypto from 'node:crypto';
import { createRequire } from 'node:module';
import type * as Net from 'node:net';
import type * as Url from 'node:url';
import type * as Util from 'node:util';
import { builtIn } from '../../core/native.js';
import { once } from '../schemas/all.js';

// Loading these takes longer than reading a certificate, which needs none of them. So each is loaded on first use.

function onFirstUse<Module extends object>(id: string): () => Module {
  // process.getBuiltinModule came with Node 20.16.
  return once(() => builtIn<Module>(id) ?? (createRequire('/')(id) as Module));
}

export const nodeCrypto = onFirstUse<typeof Crypto>('node:crypto');
export const nodeNet = onFirstUse<typeof Net>('node:net');
export const nodeUrl = onFirstUse<typeof Url>('node:url');
export const nodeUtil = onFirstUse<typeof Util>('node:util');
