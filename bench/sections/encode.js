import { runCodec } from '../harness/codec.js';

export const run = (timing) => runCodec('encode', timing);
