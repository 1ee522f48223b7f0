// Most tests use a schema only a few times, which by default is not enough for it to get generated code.
const { configure } = jest.requireActual('../../lib/index.js');

configure({ codeGeneration: true });
