import { coreOf } from '../../support/naive-encoder.js';
import { valueNotation } from './module-values.js';
import { mayBeImplicit } from './types.js';

// Writes a type of `moduleTypeOf` as an ASN.1 module, in which it is called Root. Parts get names of their own at random.

const KEYWORDS = {
  boolean: 'BOOLEAN', null: 'NULL', real: 'REAL', integer: 'INTEGER', bigint: 'INTEGER', oid: 'OBJECT IDENTIFIER',
  relativeOid: 'RELATIVE-OID', octetString: 'OCTET STRING', bitString: 'BIT STRING', utf8String: 'UTF8String',
  ia5String: 'IA5String', bmpString: 'BMPString', utcTime: 'UTCTime', any: 'ANY', sequenceOf: 'SEQUENCE', setOf: 'SET',
  sequence: 'SEQUENCE', set: 'SET', choice: 'CHOICE', enumerated: 'ENUMERATED', namedBits: 'BIT STRING',
  unsigned: 'INTEGER', utf8Octets: 'OCTET STRING', date: 'DATE', timeOfDay: 'TIME-OF-DAY', dateTime: 'DATE-TIME',
  duration: 'DURATION', time: 'TIME',
}; // prettier-ignore

const keywordOf = (kind) => KEYWORDS[kind] ?? kind[0].toUpperCase() + kind.slice(1);
const hasOpenType = (type) =>
  Boolean(type.cases) || [type.inner, type.element].some((part) => part && !part.fields && hasOpenType(part));

function constraintText({ kind, intervals }) {
  const union = intervals
    .map(([min, max]) => (min === max ? min : `${min}..${max === Infinity ? 'MAX' : max}`))
    .join(' | ');
  return kind === 'size' ? `(SIZE (${union}))` : `(${union})`;
}

function namesText({ kind, names, options }) {
  const items = Object.entries(names).map(([name, number]) => `${name}(${number})`);
  if (kind === 'enumerated' && options.extensible) items.push('...');
  return `${keywordOf(kind)} { ${items.join(', ')} }`;
}

/** Gives the `text`, and the option `as` that goes with it. */
export function moduleText(random, root, tagging) {
  const as = {};
  const assignments = [];
  const structNames = new Map();
  let count = 0;

  function assign(prefix, text, name = `${prefix}${count++}`) {
    assignments.push(`${name} ${text}`);
    return name;
  }

  function tagText(type, key) {
    // A tag of the type itself must not be taken for a tag of the field, which would turn the numbering off.
    if (type.isAutomatic) return typeText(type.inner, key);
    const { tagClass, number } = type.tag;
    const usual = tagging === 'EXPLICIT' || !mayBeImplicit(type.inner) ? 'explicit' : 'implicit';
    const mode = type.kind === usual && random.oneIn(2) ? '' : type.kind.toUpperCase();
    return `[${tagClass === 'context' ? '' : `${tagClass.toUpperCase()} `}${number}] ${mode} ${typeText(type.inner, key)}`;
  }

  /** A constraint belongs to the type under the tags. On a list it goes in the middle, or after a name for the list. */
  function limitedText(type, key) {
    const { inner } = type;
    if (inner.tag) return tagText({ ...inner, inner: { ...type, inner: inner.inner } }, key);
    if (!inner.element) return `${typeText(inner, key)} ${constraintText(type)}`;
    if (!hasOpenType(inner) && random.oneIn(2))
      return `${assign('List', `::= ${typeText(inner)}`)} ${constraintText(type)}`;
    return `${keywordOf(inner.kind)} ${constraintText(type)} OF ${typeText(inner.element, key)}`;
  }

  function openText(type, key) {
    const objects = Object.entries(type.cases).map(([id, each]) => {
      const idText = id.includes('.') ? valueNotation({ kind: 'oid' }, id) : id;
      return `{ &id ${idText}, &Type ${typeText(each)} }`;
    });
    const set = assign('Objects', `${key.className} ::= { ${objects.join(' | ')}, ... }`);
    return `${key.className}.&Type ({${set}}{@${key.name}})`;
  }

  function fieldText(field, key) {
    const text = `${field.name} ${typeText(field.type, key && { ...key, isHere: field.isKey })}`;
    if (!('default' in field)) return field.optional ? `${text} OPTIONAL` : text;
    return `${text} DEFAULT ${valueNotation(field.type, field.default)}`;
  }

  function structText(type) {
    const keyField = type.fields.find((field) => field.isKey);
    const idText = keyField && typeText(coreOf(keyField.type));
    const key = keyField && {
      name: keyField.name,
      className: assign('CLASS-', `::= CLASS { &id ${idText} UNIQUE, &Type }`),
    };
    const items = type.fields.map((field) => fieldText(field, key));
    const { extensible, additionsBefore } = type.options;
    if (additionsBefore)
      items.splice(
        type.fields.findIndex(({ name }) => name === additionsBefore),
        0,
        '...',
        '...',
      );
    else if (extensible) items.push('...');
    return `${keywordOf(type.kind)} { ${items.join(', ')} }`;
  }

  /** `@id` counts from the top of an assignment, so a type with a key gets one. So does a recursive type. */
  function namedStructText(type) {
    const needsName = type.fields.some(({ isKey, name }) => isKey || name === 'branches');
    if (!needsName && random.oneIn(2)) return structText(type);
    structNames.set(type, `Struct${count++}`);
    return assign('Struct', `::= ${structText(type)}`, structNames.get(type));
  }

  function typeText(type, key) {
    if (type.isRecursion) return structNames.get(type.inner);
    if (type.tag) return tagText(type, key);
    if (key?.isHere) return `${key.className}.&id`;
    if (type.intervals) return limitedText(type, key);
    if (type.fields) return namedStructText(type);
    if (type.cases) return openText(type, key);
    if (type.kind === 'containing') return `OCTET STRING (CONTAINING ${openText(type.inner, key)})`;
    if (type.element) return `${keywordOf(type.kind)} OF ${typeText(type.element, key)}`;
    const text = type.notation ?? (type.names ? namesText(type) : keywordOf(type.kind));
    if (!type.form) return random.oneIn(4) ? assign('Leaf', `::= ${text}`) : text;
    const name = assign('Leaf', `::= ${text}`);
    as[name] = type.form;
    return random.oneIn(4) ? assign('Alias', `::= ${name}`) : name;
  }

  assign('Root', `::= ${typeText(root)}`, 'Root');
  return { as, text: `Random DEFINITIONS ${tagging} TAGS ::= BEGIN\n${random.shuffle(assignments).join('\n')}\nEND\n` };
}
