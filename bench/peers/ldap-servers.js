// node bench/peers/ldap-servers.js NAME ENTRIES, through `fork`
// An LDAP server on loopback that answers every search with the same entries. It reports its port, then its CPU time when asked.
import { once } from 'node:events';
import { createServer } from 'node:net';
import { importRelease } from '../harness/library.js';
import { ldapEntry } from '../jobs/five.js';
import { AS_TEXT, compileLdap, declareLdap } from '../jobs/ldap.js';
import { times } from '../jobs/values.js';

const [name, count] = process.argv.slice(2);
const entries = times(Number(count), (index) => ldapEntry(index).entry);

const BER = { rules: 'ber' };
const SUCCESS = { resultCode: 'success', matchedDN: '', diagnosticMessage: '' };
const REPLIES_PER_WRITE = 200;

function answer({ bindRequest, searchRequest }) {
  if (bindRequest) return [{ bindResponse: SUCCESS }];
  if (searchRequest) return [...entries.map((searchResEntry) => ({ searchResEntry })), { searchResDone: SUCCESS }];
  return [];
}

function redderServer(LDAPMessage) {
  return createServer(async (socket) => {
    for await (const { messageID, protocolOp } of LDAPMessage.decodeStream(socket, BER)) {
      const replies = answer(protocolOp).map((reply) => ({ messageID, protocolOp: reply }));
      for (let start = 0; start < replies.length; start += REPLIES_PER_WRITE) {
        const bytes = LDAPMessage.encodeAll(replies.slice(start, start + REPLIES_PER_WRITE), BER);
        if (!socket.write(bytes)) await once(socket, 'drain');
      }
    }
  });
}

/** As its guide has it. The socket is corked, so that ldapjs does not pay a system call for each entry either. */
async function ldapjsServer() {
  const { default: ldap } = await import('ldapjs');
  const objects = entries.map(({ objectName, attributes }) => ({
    dn: objectName,
    attributes: Object.fromEntries(attributes.map(({ type, vals }) => [type, vals])),
  }));
  const server = ldap.createServer();
  server.search('dc=example,dc=org', (request, response, next) => {
    request.connection.cork();
    for (const object of objects) response.send(object);
    request.connection.uncork();
    response.end();
    next();
  });
  return server;
}

const SERVERS = {
  ldapjs: ldapjsServer,
  compiled: async () => redderServer(compileLdap(await import('redder/notation'), AS_TEXT)),
  byHand: async () => redderServer(declareLdap((await import('redder')).t)),
  released: async () => redderServer(declareLdap((await importRelease()).t)),
};

const server = await SERVERS[name]();
server.listen(0, '127.0.0.1', () => process.send(server.address().port));
process.on('message', () => process.send(process.cpuUsage()));
process.on('disconnect', () => process.exit());
