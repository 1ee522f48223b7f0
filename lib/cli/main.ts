#!/usr/bin/env node
import { run } from './run.js';

/** Filled in by the build. */
declare const PACKAGE_VERSION: string;

// A failed write is reported through its callback; without a listener the event would end the process as well.
process.stdout.on('error', () => {});
process.stderr.on('error', () => {});
process.exitCode = await run(process.argv.slice(2), process, PACKAGE_VERSION);
