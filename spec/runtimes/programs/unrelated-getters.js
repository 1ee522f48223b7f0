// Written against 0.1.0: values with getters that are no fields, for a type that has seen many shapes.
import { t } from 'redder';

const names = ['f0', 'f1', 'f2', 'f3', 'f4', 'f5'];
const Sparse = t.sequence(
  Object.fromEntries(names.map((name, index) => [name, t.integer().implicit(index).optional()])),
);
for (let shape = 0; shape < 400; shape++) {
  const present = names.filter((_, index) => shape & (1 << index));
  Sparse.encode(Object.fromEntries(present.map((name) => [name, 1])));
}

const throwing = {
  f1: 1,
  get other() {
    throw new Error('this is no field');
  },
};
console.log(Buffer.from(Sparse.encode(throwing)).toString('hex')); // => 3003810101

const selfEncoding = {
  f1: 1,
  get der() {
    return Sparse.encode(this);
  },
};
console.log(Buffer.from(selfEncoding.der).toString('hex')); // => 3003810101
