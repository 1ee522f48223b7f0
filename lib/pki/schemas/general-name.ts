import { type Infer, t } from '../../index.js';
import { Name } from './x509.js';

export const DirectoryString = t.choice({
  teletexString: t.teletexString(),
  printableString: t.printableString(),
  universalString: t.universalString(),
  utf8String: t.utf8String(),
  bmpString: t.bmpString(),
});

/** One of the kinds of name in RFC 5280 4.2.1.6. */
export const GeneralName = t.choice({
  otherName: t.sequence({ typeId: t.oid(), value: t.any().explicit(0) }).implicit(0),
  rfc822Name: t.ia5String().implicit(1),
  dNSName: t.ia5String().implicit(2),
  x400Address: t.sequenceOf(t.any()).implicit(3),
  directoryName: Name.explicit(4),
  ediPartyName: t
    .sequence({ nameAssigner: DirectoryString.explicit(0).optional(), partyName: DirectoryString.explicit(1) })
    .implicit(5),
  uniformResourceIdentifier: t.ia5String().implicit(6),
  iPAddress: t.octetString().implicit(7),
  registeredID: t.oid().implicit(8),
});
export type GeneralName = Infer<typeof GeneralName>;
