import { WAYS } from './ways.js';

// node read-way.js: prints the names of the ways, as JSON.
// node read-way.js WAY: prints 'read' or the code of the error.
// node read-way.js WAY search: also closes in on the largest input that is read, where the heap is fullest.

const SEARCH_STEPS = 4;
const [name, search] = process.argv.slice(2);

async function outcomeOf({ make, read }, count) {
  try {
    const found = await read(make(count), count);
    return found === count ? 'read' : `${found} parts of ${count}`;
  } catch (error) {
    if (error.name !== 'Asn1Error') throw error;
    return error.code;
  }
}

async function searchDown(way) {
  const { unit = 1000 } = way;
  let [taken, refused] = [0, way.count];
  for (let steps = 0; steps < SEARCH_STEPS && refused > 2 * unit;) {
    const count = unit * Math.ceil((taken + refused) / (2 * unit));
    const outcome = await outcomeOf(way, count);
    if (outcome === 'read') taken = count;
    else if (outcome === 'TOO_LARGE') refused = count;
    else return outcome;
    if (taken > 0) steps++;
  }
  return taken > 0 ? 'TOO_LARGE' : 'nothing is read';
}

if (name === undefined) {
  console.log(JSON.stringify(Object.keys(WAYS)));
} else {
  const outcome = await outcomeOf(WAYS[name], WAYS[name].count);
  console.log(search && outcome === 'TOO_LARGE' ? await searchDown(WAYS[name]) : outcome);
}
