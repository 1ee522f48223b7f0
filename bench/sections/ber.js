// Other people's BER: lenient rules, and lengths that are not in the shortest form.
import assert from 'node:assert/strict';
import { t } from 'redder';
import { importRelease } from '../harness/library.js';
import { isPicked, timeAll } from '../harness/measure.js';
import { RELEASE } from '../harness/release.js';
import { formatRatio, formatSpeed, table } from '../harness/report.js';
import { jobs } from '../jobs/five.js';
import { declareSchemas } from '../jobs/schemas.js';
import { fourOctetsEverywhere, fourOctetsOnConstructed, indefiniteLengths } from '../jobs/tlv.js';
import { plain } from '../jobs/values.js';

const TARGET = 0.8;
const BER = { rules: 'ber' };
const unchanged = (der) => der;

/** The first is what the others are measured against. */
const FORMS = [
  { title: 'BER, shortest lengths', options: BER, spell: unchanged },
  { title: 'lenient rules, no slip', options: { rules: 'lenient' }, spell: unchanged },
  {
    title: 'lenient rules with `onSlip`, no slip',
    options: { rules: 'lenient', onSlip: assert.fail },
    spell: unchanged,
  },
  { title: 'four-octet lengths on constructed values', options: BER, spell: fourOctetsOnConstructed },
  { title: 'four-octet lengths on every value', options: BER, spell: fourOctetsEverywhere },
  { title: 'indefinite lengths', options: BER, spell: indefiniteLengths },
];

/** Each form has schemas of its own, as a service that meets only that form would. */
function checkedCase(types, { id, values }, { title, options }, inputs) {
  const schema = declareSchemas(types)[id];
  const run = (ber) => schema.decode(ber, options);
  inputs.forEach((ber, index) => assert.deepEqual(plain(run(ber)), plain(values[index]), `${title}: ${id}`));
  return { run, inputs };
}

export async function run(timing) {
  const release = await importRelease();
  const schemas = declareSchemas(t);
  const forms = FORMS.filter(({ title }, index) => index === 0 || isPicked(timing, title));
  const cases = forms.map((form) =>
    jobs.map((job) => {
      const inputs = job.values.map((value) => form.spell(Buffer.from(schemas[job.id].encode(value))));
      return [t, release.t].map((types) => checkedCase(types, job, form, inputs));
    }),
  );
  await timeAll(cases.flat(2), timing);

  const [shortest] = cases;
  const data = forms.map(({ title }, row) => ({
    title,
    results: cases[row].map(([{ ns }, released], column) => ({
      title: `${title}: ${jobs[column].title}`,
      ns,
      ratio: shortest[column][0].ns / ns,
      against: FORMS[0].title,
      againstRelease: released.ns / ns,
      target: row === 0 ? undefined : TARGET,
    })),
  }));
  const tableOf = (heading, format) =>
    table(
      [heading, ...jobs.map(({ title }) => title)],
      data.map(({ title, results }) => [title, ...results.map(format)]),
    );
  const tables = [
    tableOf('decode, against the first row', formatSpeed),
    tableOf(`the same, against ${RELEASE}`, ({ againstRelease }) => formatRatio(againstRelease)),
  ];
  return { data, text: tables.join('\n\n'), summary: data.flatMap(({ results }) => results) };
}
