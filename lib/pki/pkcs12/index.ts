export { createPkcs12, type Pkcs12Options } from './create.js';
export { type Pkcs12Contents, readPkcs12, type ReadPkcs12Options } from './read.js';
