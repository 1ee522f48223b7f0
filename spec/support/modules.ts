export const moduleOf = (body, header = '') => `M DEFINITIONS ${header} ::= BEGIN\n${body}\nEND\n`;

/** A module with some of everything, written for these tests. */
export const SAMPLER = `Sampler { iso(1) identified-organization(3) 6 } DEFINITIONS IMPLICIT TAGS ::= BEGIN
EXPORTS ALL;
IMPORTS Count, base FROM Common common-oid;
-- A line comment -- limit INTEGER ::= 8 /* a block /* within a block */ comment */
id-order OBJECT IDENTIFIER ::= { base 4 limit }
Order ::= [APPLICATION 1] SEQUENCE {
  number   INTEGER,
  count    Count DEFAULT 1,
  state    [0] ENUMERATED { open, closed(5), ..., lost } DEFAULT open,
  flags    [1] BIT STRING { urgent(0), gift-wrapped(3) } DEFAULT {},
  note     UTF8String (SIZE (1..limit)) OPTIONAL,
  placed   GeneralizedTime OPTIONAL,
  weight   REAL OPTIONAL,
  mask     BIT STRING OPTIONAL,
  parts    [2] SET OF Part OPTIONAL,
  ...,
  [[ 2: extra [3] ANY DEFINED BY number ]]
}
Part ::= CHOICE { none NULL, code OCTET STRING (SIZE (2 | 4)), kind OBJECT IDENTIFIER, taxed BOOLEAN, order Order, not [0] Part }
END
Common DEFINITIONS ::= BEGIN
base OBJECT IDENTIFIER ::= { iso member-body 3 }
Count ::= INTEGER (0..100)
END
`;
