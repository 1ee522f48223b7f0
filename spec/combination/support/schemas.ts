import { inspect } from 'node:util';
import { t } from '../../../lib/index.js';
import { plainInput } from './inputs.js';
import { mapValues } from './random.js';

// From the description of a type to its schema, and to the text of that declaration.

/**
 * Gives a function from a description to its schema, which declares each description once.
 * `.map()` puts a value in a box, and calls `onMap` first. `onArgument` sees every object that a declaration is given.
 * With `isOneWay`, it decodes to a box that it would not encode.
 */
export function declarer({ builder = t, onMap = () => {}, onArgument = () => {}, isOneWay = false } = {}) {
  const declared = new Map();
  const box = {
    encode(value) {
      onMap();
      if (!Object.hasOwn(value, 'boxed')) throw new TypeError('expected a box');
      return value.boxed;
    },
    decode(boxed) {
      onMap();
      return isOneWay ? { shown: boxed } : { boxed };
    },
  };

  function argument(value) {
    onArgument(value);
    return value;
  }
  const copyOf = (data) => argument(data && JSON.parse(JSON.stringify(data)));

  function fieldSchema(field) {
    const schema = declare(field.type);
    if ('default' in field) return schema.default(argument(plainInput(field.type, field.default)));
    return field.optional ? schema.optional() : schema;
  }

  function build(type) {
    const { kind, inner, options } = type;
    if (type.cardTag) return declare(inner).cardTag(type.cardTag);
    if (type.tag) return declare(inner)[kind](type.tag.number, type.tag.tagClass);
    if (type.intervals) return declare(inner)[kind](...type.intervals.map((interval) => argument([...interval])));
    if (kind === 'map') return declare(inner).map(argument({ ...box }));
    if (kind === 'secret') return declare(inner).secret();
    if (kind === 'lazy') return builder.lazy(lazily(type));
    if (kind === 'definedBy') return builder.definedBy(type.key, argument(mapValues(type.cases, declare)));
    if (kind === 'containing') return builder.containing(declare(inner), ...(options ? [copyOf(options)] : []));
    if (type.element ?? type.of) return builder[kind](declare(type.element ?? type.of));
    if (type.fields) {
      const fields = Object.fromEntries(type.fields.map((field) => [field.name, fieldSchema(field)]));
      return builder[kind](argument(fields), copyOf(options));
    }
    return builder[kind](...[type.names, options].filter(Boolean).map(copyOf));
  }

  function lazily(type) {
    if (!builder[inspect.custom]) return () => declare(type.inner);
    return recorder(`() => ${type.isRecursion ? 'TheChoiceAround' : show(declare(type.inner))}`);
  }

  function declare(type) {
    if (!declared.has(type)) declared.set(type, build(type));
    return declared.get(type);
  }
  return declare;
}

export const show = (value) =>
  inspect(value, { depth: null, breakLength: Infinity, compact: true, maxArrayLength: 24, maxStringLength: 60 });

/** Stands in for `t` or a schema, and writes down the calls that are made on it. */
function recorder(text) {
  const methods = [...Object.keys(t), ...Object.getOwnPropertyNames(Object.getPrototypeOf(t.null()))];
  const call = (name, args) => recorder(`${text}.${name}(${name === 'map' ? 'box' : args.map(show).join(', ')})`);
  const entries = methods.map((name) => [name, (...args) => call(name, args)]);
  return { ...Object.fromEntries(entries), [inspect.custom]: () => text };
}

export const declarationOf = (type) => show(declarer({ builder: recorder('t') })(type));
