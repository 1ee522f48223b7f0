import type { StructOptions } from '../../index.js';
import type { Leaf, Modifier, Struct, Tagging, Type } from '../model.js';

// Which `t.*` call declares a type. Schemas make that call and TypeScript spells it, so the two cannot differ.

export interface Declaration {
  /** The function of `t`. */
  readonly name: string;
  /** Its arguments, less the options. */
  readonly arguments: readonly Argument[];
  readonly options?: object;
  readonly modifiers: readonly Modifier[];
}

export type Argument =
  | { readonly kind: 'text'; readonly text: string }
  | { readonly kind: 'numbers'; readonly numbers: ReadonlyMap<string, number | bigint> }
  | { readonly kind: 'type'; readonly type: Type }
  | { readonly kind: 'cases'; readonly cases: ReadonlyMap<string, Type> }
  | { readonly kind: 'fields'; readonly fields: Struct['fields'] };

const INTEGER_TAG: Tagging = { kind: 'implicit', number: 2, tagClass: 'universal' };

function leafDeclaration({ name, form, numbers, utf8, modifiers }: Type & Leaf): Declaration {
  const call = (called: string, options?: object): Declaration => ({ name: called, arguments: [], options, modifiers });
  switch (form) {
    case 'text':
      return call('utf8Octets');
    case 'textOrBytes':
      return call('utf8Octets', { orBytes: true });
    case 'number':
      return call('integer');
    case 'unsigned':
      return call('unsigned');
    case 'wholeSeconds':
      return call('generalizedTime', { wholeSeconds: true });
    case 'named':
      // An ENUMERATED is an INTEGER under another tag (X.690 8.4).
      return {
        name: 'enumerated',
        arguments: [{ kind: 'numbers', numbers: numbers! }],
        options: { extensible: true },
        modifiers: [INTEGER_TAG, ...modifiers],
      };
    default:
      return call(name, utf8 ? { encoding: 'utf8' } : undefined);
  }
}

function structOptions({ kind, extensible, additionsBefore, groups }: Struct): StructOptions | undefined {
  if (!extensible) return undefined;
  if (kind === 'choice') return { extensible };
  return { extensible: 'keep', ...(additionsBefore && { additionsBefore }), ...(groups.length > 0 && { groups }) };
}

export function declarationOf(type: Exclude<Type, { kind: 'reference' }>): Declaration {
  const { kind: name, modifiers } = type;
  const call = (given: Argument[], options?: object): Declaration => ({ name, arguments: given, options, modifiers });
  switch (type.kind) {
    case 'leaf':
      return leafDeclaration(type);
    case 'enumerated':
    case 'namedBits': {
      const { numbers, extensible, minBits } = type;
      const options = minBits ? { extensible, minBits } : { extensible };
      return call([{ kind: 'numbers', numbers }], extensible ? options : undefined);
    }
    case 'sequenceOf':
    case 'setOf':
    case 'encoded':
      return call([{ kind: 'type', type: type.element }]);
    case 'containing':
      return call([{ kind: 'type', type: type.element }], type.inBitString ? { bitString: true } : undefined);
    case 'definedBy':
      return call([
        { kind: 'text', text: type.key },
        { kind: 'cases', cases: type.cases },
      ]);
    default:
      return call([{ kind: 'fields', fields: type.fields }], structOptions(type));
  }
}
