// The jobs for peers that build and parse a tree of nodes. `make` and `read` are a peer's own calls.
import { withoutSign, withSign } from './convert.js';

export function treePeer(make, read) {
  const sequence = (...children) => make.constructed(0, 16, children);
  const explicit = (number, child) => make.constructed(2, number, [child]);
  const unsigned = (magnitude) => make.primitive(0, 2, withSign(magnitude));
  const octets = (bytes) => make.primitive(0, 4, bytes);
  const toBytes = (children) => make.toBytes(make.constructed(0, 16, children));

  const policy = (each) =>
    sequence(explicit(0, make.integer(0, 2, each.commandCode)), explicit(1, octets(each.commandPolicy)));
  const attribute = ({ type, vals }) => sequence(make.text(type), make.constructed(0, 17, vals.map(make.text)));
  function varbind({ name, value }) {
    if (value.string !== undefined) return sequence(make.oid(name), make.text(value.string));
    const isCounter = value.number === undefined;
    return sequence(make.oid(name), isCounter ? make.integer(1, 1, value.counter) : make.integer(0, 2, value.number));
  }

  const encode = {
    ecdsa: ({ r, s }) => toBytes([unsigned(r), unsigned(s)]),
    tpm: (key) =>
      toBytes([
        make.oid(key.type),
        explicit(0, make.boolean(key.emptyAuth)),
        explicit(1, make.constructed(0, 16, key.policy.map(policy))),
        make.integer(0, 2, key.parent),
        octets(key.pubkey),
        octets(key.privkey),
      ]),
    ldap: ({ messageID, entry }) =>
      toBytes([
        make.integer(0, 2, messageID),
        make.constructed(1, 4, [make.text(entry.objectName), make.constructed(0, 16, entry.attributes.map(attribute))]),
      ]),
    snmp: (varbinds) => toBytes(varbinds.map(varbind)),
    crl: (entries) => toBytes(entries.map(({ serial, date }) => sequence(unsigned(serial), make.time(date)))),
  };

  const { children } = read;
  const top = (der) => children(read.parse(der));
  const pairs = (nodes, convert) => nodes.map((node) => convert(...children(node)));
  const inner = (node) => children(node)[0];

  const decode = {
    ecdsa(der) {
      const [r, s] = top(der);
      return { r: withoutSign(read.bytes(r)), s: withoutSign(read.bytes(s)) };
    },
    tpm(der) {
      const [type, emptyAuth, policies, parent, pubkey, privkey] = top(der);
      return {
        type: read.oid(type),
        emptyAuth: read.boolean(inner(emptyAuth)),
        policy: pairs(children(inner(policies)), (code, body) => ({
          commandCode: read.integer(inner(code)),
          commandPolicy: read.bytes(inner(body)),
        })),
        parent: read.integer(parent),
        pubkey: read.bytes(pubkey),
        privkey: read.bytes(privkey),
      };
    },
    ldap(der) {
      const [id, entry] = top(der);
      const [name, list] = children(entry);
      const attributes = pairs(children(list), (type, vals) => ({
        type: read.text(type),
        vals: children(vals).map(read.text),
      }));
      return { messageID: read.integer(id), entry: { objectName: read.text(name), attributes } };
    },
    snmp: (der) =>
      pairs(top(der), (name, node) => {
        const tag = read.tagNumber(node);
        const value =
          tag === 4
            ? { string: read.text(node) }
            : tag === 2
              ? { number: read.integer(node) }
              : { counter: read.integer(node) };
        return { name: read.oid(name), value };
      }),
    crl: (der) =>
      pairs(top(der), (serial, date) => ({ serial: withoutSign(read.bytes(serial)), date: read.time(date) })),
  };
  return { encode, decode };
}
