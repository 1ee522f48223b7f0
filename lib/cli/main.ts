#!/usr/bin/env node
import { run } from './run.js';
import { discardStagedFiles, onFirstStaging } from './staged-file.js';

/** Filled in by the build. */
declare const PACKAGE_VERSION: string;

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

function endBySignal(signal: NodeJS.Signals): void {
  discardStagedFiles();
  process.kill(process.pid, signal);
}

// A listener runs only between tasks. So there is none until a file is staged, and a signal ends a long computation.
onFirstStaging(() => SIGNALS.forEach((signal) => process.once(signal, endBySignal)));

// A failed write is reported through its callback; without a listener the event would end the process as well.
process.stdout.on('error', () => {});
process.stderr.on('error', () => {});
process.exitCode = await run(process.argv.slice(2), process, PACKAGE_VERSION);
