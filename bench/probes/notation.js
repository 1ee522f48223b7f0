import assert from 'node:assert/strict';
import { sourcesOf } from '../jobs/protocols.js';

/** The largest published set of modules, whole or as far as one type reaches, and that type's first encode. */
export async function compile(only) {
  const { compileModules } = await import('redder/notation');
  const sources = sourcesOf('cdr-chf-32298');
  const start = performance.now();
  const { types } = compileModules(sources, only ? { only: [only] } : {});
  const compiled = performance.now();
  const record = {
    recordType: 200,
    recordingNetworkFunctionID: 'a',
    nFunctionConsumerInformation: { networkFunctionality: 'sMF' },
    recordOpeningTime: Buffer.alloc(9),
    duration: 1,
    causeForRecClosing: 0,
  };
  assert(types.CHFRecord.encode({ chargingFunctionRecord: record }).length > 20);
  const length = sources.reduce((sum, { text }) => sum + text.length, 0);
  return { ns: 1e6 * (compiled - start), first: 1e6 * (performance.now() - compiled), length };
}
