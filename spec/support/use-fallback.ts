// As in a browser under a strict policy: no code generation, and none of Buffer's native methods.
const { Buffer } = globalThis;
globalThis.Buffer = undefined;
const { configure } = jest.requireActual('../../lib/index.js');
globalThis.Buffer = Buffer;

configure({ codeGeneration: false });
