import * as main from '../../lib/index.js';
import * as keyring from '../../lib/keyring/index.js';
import * as notation from '../../lib/notation/index.js';
import * as pem from '../../lib/pem/index.js';
import * as pki from '../../lib/pki/index.js';
import * as tpm from '../../lib/tpm/index.js';

const JUNK = [undefined, null, 1, 'x', {}, [], [null], new Uint8Array(3), 5n];
const entries = [main, main.t, main.Tag, pem, pki, tpm, keyring, notation].flatMap((entry) => Object.entries(entry));

test.each(entries.filter(([name, value]) => typeof value === 'function' && !name.endsWith('Error')))(
  '%s throws nothing but an Asn1Error, whatever it is given',
  (name, callee) => {
    const others = [];
    for (const args of JUNK.flatMap((first) => JUNK.map((second) => [first, second]))) {
      try {
        if (/^[A-Z]/.test(name)) new callee(...args);
        else callee(...args);
      } catch (error) {
        if (!(error instanceof main.Asn1Error)) others.push(error);
      }
    }
    expect(others).toEqual([]);
  },
);
