import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { compileModules, toJson } from '../../lib/notation/index.js';
import { errorOf, hex, ROOT } from '../support/helpers.js';
import { moduleOf } from '../support/modules.js';
import { OBJECT_CASES } from '../support/object-cases.js';
import { workshop } from '../support/programs.js';
import { readShared, sharedFiles } from '../support/shared.js';

const PROTOCOLS = JSON.parse(readShared('protocols', 'index.json'));
/** It mixes editions of X.500 whose names do not fit together, and has a line cut in two. */
const FAULTY = ['pkcs7'];
/** These reach a module that is missing. The PKCS7 of X.420 is not the PKCS-7 that PKCS #12 imports. */
const OUT_OF_REACH = [
  'cmp-4210 PKIMessage',
  'tsp-3161 TimeStampResp',
  'pkcs10-2986 CertificationRequest',
  'pkcs12 PFX',
  'pkcs15 PKCS15Token',
];

const compile = (name, options) =>
  compileModules(
    sharedFiles(`protocols/${name}`, /\.asn1?$/).map((file) => ({
      name: file,
      text: readShared('protocols', name, file),
    })),
    options,
  );
const { folder, run, write } = workshop({ NODE_OPTIONS: '--max-old-space-size=4096' });

function expectRoundTrip({ types, fromJson }, type, der, options) {
  const value = types[type].decode(der, options);
  for (const each of [value, fromJson(type, toJson(value))])
    expect(hex(types[type].encode(each, options))).toBe(hex(der));
  return value;
}

test.each(PROTOCOLS)('$name compiles, and its samples encode back', ({ name, mainTypes, missingModules, samples }) => {
  const modules = compile(name, { partial: missingModules.length > 0 || FAULTY.includes(name) });
  write({ [`${name}.mts`]: modules.toTypeScript() });
  const fullName = (type) =>
    type in modules.types ? type : Object.keys(modules.types).find((each) => each.endsWith(`.${type}`));
  const isReached = (type) => !OUT_OF_REACH.includes(`${name} ${type}`);
  for (const type of mainTypes) {
    if (isReached(type)) expect(modules.types[fullName(type)]).toBeDefined();
    else expect(errorOf(() => modules.types[type]).message).toMatch(/^\S+:\d+:\d+: .* which was not given$/);
  }
  for (const { file, type, rules } of samples.filter((sample) => isReached(sample.type))) {
    expectRoundTrip(modules, fullName(type), readShared('protocols', name, file), { rules });
  }
});

test('the TypeScript of them all passes tsc --strict with declarations', () => {
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(ROOT, join(folder, 'node_modules/redder'));
  const options = '--strict --declaration --emitDeclarationOnly --skipLibCheck --module nodenext --target es2022'.split(
    ' ',
  );
  const tsc = [join(ROOT, 'node_modules/typescript/bin/tsc'), ...options];
  expect(run(process.execPath, ...tsc, ...PROTOCOLS.map(({ name }) => `${name}.mts`))).toBe('');
}, 1_200_000);

describe('the modules of RFC 5912', () => {
  const modules = compile('pkix-2009-5912');
  // RFC 5480 2.1.1 allows named curves only, and so does the module.
  const EXPLICIT_CURVE = 'cert/asn1crypto-test-ec-der.crt.der';
  const filesOf = (kind, type) => sharedFiles(`corpus/${kind}`).map((name) => [`${kind}/${name}`, type]);

  test.each([...filesOf('cert', 'Certificate'), ...filesOf('crl', 'CertificateList')])('read %s', (name, type) => {
    const der = readShared('corpus', name);
    if (name === EXPLICIT_CURVE)
      return expect(errorOf(() => modules.types[type].decode(der)).path).toMatch(/algorithm.parameters$/);
    const { extensions = [], crlExtensions = [] } = expectRoundTrip(modules, type, der).toBeSigned;
    const structured = [...extensions, ...crlExtensions].filter(({ extnID }) =>
      /^2\.5\.29\.(15|17|19|20|31|32|35)$/.test(extnID),
    );
    expect(structured.filter(({ extnValue }) => ArrayBuffer.isView(extnValue))).toEqual([]);
  });
});

test.each(OBJECT_CASES.filter(({ erlang }) => erlang))(
  "Erlang's compiler writes the same for $title",
  ({ header, body, erlang, der }) => {
    write({ 'M.asn1': moduleOf(body, header) });
    const program = `ok = asn1ct:compile("M", [ber, der]), {ok, B} = 'M':encode('T', ${erlang}), io:format("~s", [binary:encode_hex(B)]), halt().`;
    expect(run('erl -noshell -eval', program).toLowerCase()).toBe(der);
  },
);
