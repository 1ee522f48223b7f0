import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Asn1Error } from '../../lib/index.js';

export const ROOT = join(__dirname, '..', '..');

export const hex = (bytes) => Buffer.from(bytes).toString('hex');
export const bytes = (text) => new Uint8Array(Buffer.from(text.replace(/\s/g, ''), 'hex'));
export const ascii = (text) => hex(Buffer.from(text, 'latin1'));

/** The Asn1Error that `action` throws. Anything else fails the test. */
export function errorOf(action) {
  try {
    action();
  } catch (error) {
    if (error instanceof Asn1Error) return error;
    throw error;
  }
  throw new Error('expected an Asn1Error, but nothing was thrown');
}

/** A folder that is removed after the file's tests. Call it outside a test. */
export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'redder-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Runs a program and returns its output. A missing program, or a status other than 0, throws. */
export function execute(program, args, options = {}) {
  try {
    return execFileSync(program, args, { encoding: 'utf8', stdio: 'pipe', maxBuffer: 2 ** 28, ...options });
  } catch (error) {
    error.message += `\n${error.stdout ?? ''}`;
    throw error;
  }
}

/** Runs an ES module against the built package, in a process of its own. */
export function runModule(source, nodeFlags = []) {
  return execute(process.execPath, [...nodeFlags, '--input-type=module', '-e', source], { cwd: ROOT }).trim();
}

/** One text as the files that editors and shells make of it. */
export function savedForms(text) {
  const utf16 = (content) => Buffer.from(content, 'utf16le');
  const crlf = text.replaceAll('\n', '\r\n');
  return Object.entries({
    'UTF-8': Buffer.from(text),
    'a BOM': Buffer.from(`\ufeff${text}`),
    'a BOM in a string': `\ufeff${text}`,
    'UTF-16LE': utf16(`\ufeff${crlf}`),
    'UTF-16BE': utf16(`\ufeff${text}`).swap16(),
    'UTF-16 without a BOM': utf16(text),
    CRLF: crlf,
    CR: text.replaceAll('\n', '\r'),
    'no final newline': text.trimEnd(),
    indentation: text.replace(/^/gm, ' \t'),
    'blank lines': text.replaceAll('\n', ' \n\n'),
  });
}
