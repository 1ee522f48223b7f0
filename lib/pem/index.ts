export type { PemOptions } from './blocks.js';
export { decodePem, encodePem, type PemBlock } from './pem.js';
export { readAllDer, readDer } from './read-der.js';
