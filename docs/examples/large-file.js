// Puts a file inside a CMS ContentInfo with writev. The content goes from where it was read to the kernel, uncopied.
//   node docs/examples/large-file.js FILE OUT
import { closeSync, openSync, readFileSync, writevSync } from 'node:fs';
import { t } from 'redder';

const ContentInfo = t.sequence({ contentType: t.oid(), content: t.octetString().explicit(0) });

const [inputPath, outputPath] = process.argv.slice(2);
const chunks = ContentInfo.encodeChunks({ contentType: '1.2.840.113549.1.7.1', content: readFileSync(inputPath) });
const length = chunks.reduce((sum, chunk) => sum + chunk.length, 0);

const file = openSync(outputPath, 'w');
if (writevSync(file, chunks) < length) throw new Error(`there was no room for all of ${outputPath}`);
closeSync(file);
console.log(`wrote chunks of ${chunks.map((chunk) => chunk.length).join(' and ')} bytes`);
