// The members of `t`. Each is an export of its own, so that a bundler can leave out the types that a program does not use.
export * from './builders/open-types.js';
export * from './builders/scalars.js';
export * from './builders/strings.js';
export * from './builders/structures.js';
export * from './builders/times.js';
