import { deepStrictEqual } from 'node:assert';
import { compileModules } from '../../lib/notation/index.js';
import { encodePem, readAllDer } from '../../lib/pem/index.js';
import { formatName, parseName } from '../../lib/pki/index.js';
import { formatPolicy, parsePolicy, policyDigest, policyPcrInfo } from '../../lib/tpm/index.js';
import { accepts, fuzz, mutateBytes, mutateText } from '../support/fuzzing.js';
import { bytes, savedForms } from '../support/helpers.js';
import { moduleOf, SAMPLER } from '../support/modules.js';
import { OBJECT_CASES } from '../support/object-cases.js';

const FILES = [
  `text\n${encodePem('A B', new Uint8Array(70))}${encodePem('C', bytes('3000'))}`,
  '3003\n020105\n',
  'MAMC\nAQU=\n',
].flatMap(savedForms);
fuzz('PEM, hex and base64', (random) => accepts(mutateBytes(random, Buffer.from(random.pick(FILES)[1])), readAllDer));

const MODULES = [
  SAMPLER,
  'K ::= SEQUENCE { a [0] V DEFAULT, b CHOICE { c ANY, d SET OF K } ({ act }) } V ::= INTEGER { v(1) } (v..3 | 5)',
  `M DEFINITIONS AUTOMATIC TAGS ::= BEGIN
  T ::= SET { a U DEFAULT { x 1, y { b } }, c C DEFAULT p : '01'B, COMPONENTS OF W, e ENUMERATED { f, ... } DEFAULT g }
  U ::= SEQUENCE { x INTEGER (0<..n), y BIT STRING { b(n) }, z T OPTIONAL } n INTEGER ::= 2 g W ::= f
  W ::= SET { w OBJECT IDENTIFIER DEFAULT { iso 2 M.n }, v SEQUENCE SIZE (1) OF REAL DEFAULT { 1.5 } }
  C ::= CHOICE { p OCTET STRING, q IA5String (FROM ("a") ^ SIZE (1..MAX)) } END`,
  ...OBJECT_CASES.map(({ body, header }) => moduleOf(body, header)),
];
const KEYWORDS =
  'SEQUENCE SET OF CHOICE OPTIONAL DEFAULT IMPLICIT ANY NULL SIZE MIN MAX TRUE CLASS MACRO ... .. {} [0] (1) RELATIVE-OID {Kinds} {@id} .&Type KIND INSTANCE EXTERNAL CONTAINING EXCEPT [[ ]] END'.split(
    ' ',
  );

fuzz('module text', (random) => {
  const text = mutateText(
    random,
    random.pick(MODULES),
    KEYWORDS.map((word) => ` ${word} `),
  );
  return accepts(text, () => compileModules(text, { partial: random.below(4) === 0 }).toTypeScript());
});

const { types, fromJson } = compileModules(SAMPLER);
const JSON_TEXT = `{"number":-1,"state":"open","flags":["urgent"],"note":"\\u00e9","placed":"2030-01-31T12:00:00.5+01:00",
"weight":1.5e3,"mask":{"bytes":"f0","unusedBits":4},"parts":[{"none":null},{"not":{"taxed":true}}],"extra":"0500"}`;

fuzz('JSON', (random) => accepts(mutateText(random, JSON_TEXT), (text) => types.Order.encode(fromJson('Order', text))));

const POLICY = `0000016b\n0000017f 0020 ${'11'.repeat(32)} 00000001 000b 03 000001\n0000016a 0004 0008 000b 0000 0010\n00000171 00000001 0001 aa\n`;

fuzz('policy text', (random) =>
  accepts(mutateText(random, POLICY, ['00', 'ff', 'ffff', 'ffffffff']), (text) => {
    accepts(text.slice(9), policyPcrInfo);
    const policy = parsePolicy(text);
    deepStrictEqual(parsePolicy(formatPolicy(policy)), policy);
    policyDigest(policy, 'sha256');
  }),
);

fuzz('names, which read back as they are written', (random) => {
  const text = mutateText(random, 'CN=a\\, b\\C3\\A9+OU=\\#c\\ ,1.2.3=#0500,C=NZ');
  let name, written;
  if (!accepts(text, () => (written = formatName((name = parseName(text)))))) return false;
  deepStrictEqual(parseName(written), name);
  return true;
});
