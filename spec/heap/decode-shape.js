import { repeatHex, wrap } from './inputs.js';
import { SHAPES } from './shapes.js';

// node decode-shape.js: prints the names of the shapes with their counts, as JSON.
// node decode-shape.js LIBRARY SHAPE COUNT: prints how many items were decoded, or the code of the error.

async function outcomeOf(library, shape, count) {
  const { t } = await import(library);
  const { type, hex } = SHAPES[shape];
  try {
    return t.sequenceOf(type(t)).decode(wrap(repeatHex(Number(count), hex))).length;
  } catch (error) {
    if (error.name !== 'Asn1Error') throw error;
    return error.code;
  }
}

const args = process.argv.slice(2);
const counts = Object.entries(SHAPES).map(([shape, { count }]) => [shape, count]);
console.log(args.length === 0 ? JSON.stringify(counts) : String(await outcomeOf(...args)));
