// Written against 0.1.0: a list with many more values than bytes. MAIN is the path of the command.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { t } from 'redder';

const names = [...'abcdefgh'];
const List = t.sequenceOf(t.namedBits(Object.fromEntries(names.map((name, bit) => [name, bit]))));
const der = List.encode(Array(70_000).fill(names));
console.log(List.decode(der).flat().length); // => 560000
console.log(List.encode(List.embed(der)).length); // => 280005

const folder = mkdtempSync(join(tmpdir(), 'redder-'));
try {
  const bits = names.map((name, bit) => `${name}(${bit})`).join(', ');
  writeFileSync(join(folder, 'list.asn'), `M DEFINITIONS ::= BEGIN List ::= SEQUENCE OF BIT STRING { ${bits} } END`);
  writeFileSync(join(folder, 'list.der'), der);
  const args = [process.env.MAIN, 'decode', '--module', 'list.asn', '--type', 'List', 'list.der'];
  const json = execFileSync(process.execPath, args, { cwd: folder, maxBuffer: 2 ** 26 });
  console.log(JSON.parse(json).flat().length); // => 560000
} finally {
  rmSync(folder, { recursive: true });
}
