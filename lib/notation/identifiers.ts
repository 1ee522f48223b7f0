/** JavaScript's and TypeScript's reserved words, and every name that the generated file itself relies on. */
const TAKEN =
  'abstract any arguments as asserts async await bigint boolean break case catch class const continue debugger ' +
  'declare default delete do else enum eval export exports extends false finally for function globalThis if ' +
  'implements import in infer instanceof interface is keyof let module namespace never new null number object ' +
  'package private protected public readonly require return static string super switch symbol this throw true try ' +
  'type typeof undefined unique unknown var void while with yield ' +
  't BitString Infer OneOf Schema Date Infinity NaN Object Uint8Array';

/** Gives each ASN.1 name an identifier of its own. */
export function identifierMaker(): (name: string) => string {
  const used = new Set(TAKEN.split(' '));
  return (name) => {
    const stem = name.replace(/\W/g, '_').replace(/^\d/, '_$&');
    let identifier = used.has(stem) ? `${stem}_` : stem;
    for (let count = 2; used.has(identifier); count++) identifier = `${stem}_${count}`;
    used.add(identifier);
    return identifier;
  };
}
