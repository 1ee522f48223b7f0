import { demandBytes, law } from './support/law.js';
import { mapValues, times } from './support/random.js';

// A test runner replaces Date, before the library is loaded or after.

function loadLibrary() {
  let library;
  jest.isolateModules(() => (library = jest.requireActual('../../lib/index.js')));
  return library;
}

const RealDate = Date;

/** As node:test and Sinon before 19 have it: a function that gives a real Date, even to a subclass. */
function FunctionDate(...args) {
  return new RealDate(...args);
}
Object.setPrototypeOf(FunctionDate, RealDate);
FunctionDate.prototype = RealDate.prototype;

const CLOCKS = {
  real: () => {},
  jest: () => jest.useFakeTimers(),
  function: () => (globalThis.Date = FunctionDate),
};

function withClock(name, action) {
  CLOCKS[name]();
  try {
    return action();
  } finally {
    jest.useRealTimers();
    globalThis.Date = RealDate;
  }
}

const LIBRARIES = mapValues(CLOCKS, (_, name) => withClock(name, loadLibrary));

law(
  'times go there and back, whichever Date is in place',
  ({ random, subject, note }) => {
    const [atLoading, atDecoding, atEncoding] = times(3, () => random.pick(Object.keys(CLOCKS)));
    note('the clocks', () => [atLoading, atDecoding, atEncoding]);
    const element = { kind: random.pick(['utcTime', 'generalizedTime', 'generalizedTime']) };
    const { schema, draw } = subject({
      builder: LIBRARIES[atLoading].t,
      rules: 'der',
      type: { kind: 'sequenceOf', element },
    });
    const { expected } = draw();
    const output = withClock(atDecoding, () => schema.decode(expected));
    demandBytes(
      withClock(atEncoding, () => schema.encode(output)),
      expected,
      'the bytes come back',
    );
  },
  { share: 0.3 },
);
