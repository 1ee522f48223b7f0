import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../support/helpers.js';
import { typeErrors } from '../support/typescript.js';

const PRELUDE = `
  import { type Infer, type Schema, t, Tag, Writer } from 'redder';
  type Equal<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
  declare function same<A, B>(proof: Equal<A, B>): void;
  const Key = t.sequence({
    type: t.oid(),
    flag: t.boolean().optional().explicit(0),
    version: t.bigint().default(0),
    kind: t.enumerated({ a: 0, b: 1 }),
    items: t.setOf(t.containing(t.utcTime())),
  });
  const key = { type: '1.2', kind: 'a', items: [] } as const;
  const Name = t.choice({ dns: t.ia5String(), ip: t.octetString() });
`;
const errorsIn = (...sources) =>
  typeErrors(
    sources.map((source) => PRELUDE + source),
    { noUnusedLocals: false },
  );

test('types are inferred', () => {
  const source = `
    same<Infer<typeof Key>, { type: string; flag?: boolean; version: bigint; kind: 'a' | 'b'; items: Date[] }>(true);
    Key.encode(key);
    Key.encode({ ...key, version: 1, flag: undefined, type: t.oid().preencode('1.2') });
    Key.encode(Key.decode(Key.encode(key)));

    const name = Name.decode(new Uint8Array() as Uint8Array);
    if (name.dns === undefined) same<typeof name.ip, Uint8Array>(true);

    const Usage = t.namedBits({ sign: 0, wrap: 1 });
    same<Infer<typeof Usage>, ('sign' | 'wrap')[]>(true);
    const Link = t.ia5String().map({ encode: (url: URL) => url.href, decode: (text) => new URL(text) });
    same<Infer<typeof Link>, URL>(true);
    type Tree = { children: Tree[] };
    const Tree: Schema<Tree> = t.sequence({ children: t.sequenceOf(t.lazy(() => Tree)) });

    const results = [Key.encode(key), new Writer(8).finish(), new Writer(new SharedArrayBuffer(8)).finish()] as const;
    same<typeof results, readonly [Uint8Array<ArrayBuffer>, Uint8Array<ArrayBuffer>, Uint8Array<SharedArrayBuffer>]>(true);

    import type { KeyObject } from 'node:crypto';
    import { createCertificate, findExtension, type RemoteKey } from 'redder/pki';
    declare const [local, remote]: [KeyObject, RemoteKey];
    const signed = [createCertificate({ key: local, notAfter: new Date() }), createCertificate({ key: remote, notAfter: new Date() })] as const;
    same<typeof signed, readonly [Uint8Array<ArrayBuffer>, Promise<Uint8Array<ArrayBuffer>>]>(true);
    const isCa = findExtension([], 'basicConstraints')?.cA;
    same<typeof isCa, boolean | undefined>(true);`;
  expect(errorsIn(source)).toEqual([]);
});

test('open types narrow on their key, extensible types widen, and decoded bytes go to WebCrypto', () => {
  const source = `
    const value = t.definedBy('id', { '1.2': t.boolean(), '1.3': Name });
    const Open = t.sequence({ id: t.oid(), one: t.containing(value), all: t.setOf(value).optional() });
    const open = Open.decode(new Uint8Array());
    if (open.id === '1.2') same<[typeof open.one, typeof open.all], [boolean, boolean[] | undefined]>(true);
    Open.encode(open);
    Open.encode({ id: '1.3', one: { dns: 'a' } });
    Open.encode({ id: String(1.9), one: new ArrayBuffer(2) });
    const call = t.sequence({ op: t.integer(), argument: t.definedBy('op', { 7: t.utf8String() }) }).decode(new Uint8Array());
    if (call.op === 7) same<typeof call.argument, string>(true);

    const Newer = t.sequence({ e: t.enumerated({ a: 0 }, { extensible: true }) }, { extensible: 'keep' });
    same<Infer<typeof Newer>, { e: 'a' | number; '...'?: Uint8Array[] }>(true);
    const unknown = t.choice({ n: t.null() }, { extensible: true }).decode(new Uint8Array() as Uint8Array)['...'];
    same<typeof unknown, Uint8Array | undefined>(true);

    const Data = t.sequence({ list: t.sequenceOf(t.octetString()), bits: t.bitString(), when: t.utcTime() });
    const data = Data.decode(new ArrayBuffer(0));
    void crypto.subtle.digest('SHA-256', data.list[0]);
    new Blob([data.bits.bytes, new Reader(new Uint8Array()).octetString()]);
    data.list[0] = new Uint8Array(new SharedArrayBuffer(1));
    same<typeof data.when, Date>(true);
    const generic = <T>(schema: Schema<T>): T => schema.decode(new Uint8Array());
    // @ts-expect-error: these may be shared
    new Blob(Data.decode(new Uint8Array(new SharedArrayBuffer(1))).list);`;
  const lib = ['lib.es2022.d.ts', 'lib.dom.d.ts'];
  expect(typeErrors([`import { Reader } from 'redder';${PRELUDE}${source}`], { noUnusedLocals: false, lib })).toEqual(
    [],
  );
});

test('mistakes do not compile', () => {
  const mistakes = [
    "Key.encode({ type: '1.2', items: [] })",
    "Key.encode({ ...key, kind: 'c' })",
    'Key.encode({ ...key, flag: 1 })',
    'Key.encode({ ...key, type: t.integer().preencode(1) })',
    "Key.encode(key, { rules: 'per' })",
    'Name.encode({})',
    "t.sequence({ id: t.oid(), v: t.definedBy('id', { '1.2': t.boolean(), '1.3': t.null() }) }).encode({ id: '1.2', v: null })",
    "Key.encode(key, { rules: 'lenient' })",
    "Name.encode({ dns: 'a', ip: new Uint8Array() })",
    't.sequenceOf(t.null().optional())',
    'new Writer(8).integer(1, 2)',
    'new Writer(new ArrayBuffer(8), { maxCapacity: 16 })',
  ];
  const failing = new Set(errorsIn(...mistakes).map((message) => mistakes[/source(\d+)/.exec(message)[1]]));
  expect(mistakes.filter((mistake) => !failing.has(mistake))).toEqual([]);
});

test('the declarations have no any, but for the buffer of a ByteView', () => {
  const folder = join(ROOT, 'dist/esm');
  const declarations = readdirSync(folder, { recursive: true }).filter((name) => name.endsWith('.d.ts'));
  const code = (name) => readFileSync(join(folder, name), 'utf8').replace(/\/\*[^]*?\*\/|\/\/.*|type ByteView.*/g, '');
  expect(declarations.length).toBeGreaterThan(50);
  expect(declarations.filter((name) => /[:<,|=>] ?any\b(?![:(])/.test(code(name)))).toEqual([]);
});
