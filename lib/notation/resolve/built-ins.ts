import { HeapGuard } from '../../support/heap-guard.js';
import { BUILT_IN, ONE_WORD_TYPES, TIME_TYPES } from '../parse/keywords.js';
import { parseModules } from '../parse/module.js';
import { toSource } from '../parse/source.js';
import type { Assignment, ModuleSyntax } from '../parse/syntax.js';

// The types and classes that the standards define in ASN.1, as they are encoded: X.681 annexes A to C, X.690 8.18,
// and X.680 36.5 and 44.5, where the tag [1] is that of a field which is always absent.
const TEXT = `Standard DEFINITIONS IMPLICIT TAGS ::= BEGIN
  TYPE-IDENTIFIER ::= CLASS { &id OBJECT IDENTIFIER UNIQUE, &Type } WITH SYNTAX { &Type IDENTIFIED BY &id }
  ABSTRACT-SYNTAX ::= CLASS { &id OBJECT IDENTIFIER UNIQUE, &Type, &property BIT STRING { handles-invalid-encodings(0) } DEFAULT {} }
    WITH SYNTAX { &Type IDENTIFIED BY &id [HAS PROPERTY &property] }
  InstanceOf { CLASS-OF, CLASS-OF : Set } ::= [UNIVERSAL 8] SEQUENCE {
    type-id CLASS-OF.&id ({Set}), value [0] CLASS-OF.&Type ({Set}{@type-id}) }
  EXTERNAL ::= [UNIVERSAL 8] SEQUENCE {
    direct-reference OBJECT IDENTIFIER OPTIONAL, indirect-reference INTEGER OPTIONAL, data-value-descriptor ObjectDescriptor OPTIONAL,
    encoding CHOICE { single-ASN1-type [0] ANY, octet-aligned [1] OCTET STRING, arbitrary [2] BIT STRING } }
  EmbeddedPdv ::= [UNIVERSAL 11] SEQUENCE { identification [0] Identification, data-value [2] OCTET STRING }
  CharacterString ::= [UNIVERSAL 29] SEQUENCE { identification [0] Identification, string-value [2] OCTET STRING }
  Identification ::= CHOICE {
    syntaxes [0] SEQUENCE { abstract [0] OBJECT IDENTIFIER, transfer [1] OBJECT IDENTIFIER },
    syntax [1] OBJECT IDENTIFIER,
    presentation-context-id [2] INTEGER,
    context-negotiation [3] SEQUENCE { presentation-context-id [0] INTEGER, transfer-syntax [1] OBJECT IDENTIFIER },
    transfer-syntax [4] OBJECT IDENTIFIER,
    fixed [5] NULL }
  OID-IRI ::= [UNIVERSAL 35] UTF8String
  RELATIVE-OID-IRI ::= [UNIVERSAL 36] UTF8String
END`;

/** Those that any module may name. They are no keywords here, since modules older than they are use the names. */
export const BUILT_IN_NAMES = ['TYPE-IDENTIFIER', 'ABSTRACT-SYNTAX', 'EXTERNAL', 'OID-IRI', 'RELATIVE-OID-IRI'];

let parsed: ModuleSyntax | undefined;

export function builtInModule(): ModuleSyntax {
  if (!parsed) {
    const [module] = parseModules(toSource(BUILT_IN, TEXT, new HeapGuard()));
    parsed = { ...module, name: BUILT_IN };
    for (const [text, name] of TIME_TYPES) {
      const at = { ...module.at, text };
      parsed.assignments.set(text, { at, type: { kind: 'leaf', at, name }, end: at.index });
    }
  }
  return parsed;
}

/** Whether an assignment to the name of a built-in type gives it the tag, and so the encodings, that it has anyway. */
export function restatesBuiltIn({ at, type }: Assignment): boolean {
  const builtIn = ONE_WORD_TYPES.get(at.text)!;
  if (type.kind === 'leaf') return type.name === builtIn.name;
  return type.kind === 'tagged' && type.tagClass === 'universal' && type.number.at.text === String(builtIn.tag);
}
