import { OID, RELATIVE_OID } from '../../core/tag.js';
import { writeOid, writeRelativeOid } from '../../writer/oid.js';
import { Leaf } from './leaf.js';

export const oidNode = (): Leaf => new Leaf(OID, { write: writeOid, comparable: true });

export const relativeOidNode = (): Leaf => new Leaf(RELATIVE_OID, { write: writeRelativeOid, comparable: true });
