/** JavaScript's and TypeScript's reserved words, and every name that the generated file itself relies on. */
const TAKEN =
  'abstract any arguments as asserts async await bigint boolean break case catch class const continue debugger ' +
  'declare default delete do else enum eval export exports extends false finally for function globalThis if ' +
  'implements import in infer instanceof interface is keyof let module namespace never new null number object ' +
  'package private protected public readonly require return static string super switch symbol this throw true try ' +
  'type typeof undefined unique unknown var void while with yield ' +
  't Date Infinity NaN Object Uint8Array';

/** The library's types that keep their names in every file. */
export const RESERVED_IMPORTS = ['BitString', 'Infer', 'OneOf', 'Schema'];

/** Gives each ASN.1 name an identifier of its own. */
export function identifierMaker(): (name: string) => string {
  const used = new Set([...TAKEN.split(' '), ...RESERVED_IMPORTS]);
  const counts = new Map<string, number>();
  return (name) => {
    const stem = name.replace(/\W/g, '_').replace(/^\d/, '_$&');
    let identifier = used.has(stem) ? `${stem}_` : stem;
    while (used.has(identifier)) {
      const count = (counts.get(stem) ?? 1) + 1;
      counts.set(stem, count);
      identifier = `${stem}_${count}`;
    }
    used.add(identifier);
    return identifier;
  };
}
