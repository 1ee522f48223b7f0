// An SNMPv1 agent on loopback that answers GET, made from the modules in RFC 1155 and RFC 1157.
//   node docs/examples/snmp-agent.js rfc1155.asn rfc1157.asn [PORT]
//   snmpget -v1 -c public 127.0.0.1:PORT 1.3.6.1.2.1.1.1.0
import { createSocket } from 'node:dgram';
import { readFileSync } from 'node:fs';
import { compileModules } from 'redder/notation';

const [smiPath, snmpPath, port = 0] = process.argv.slice(2);
const { types, values } = compileModules([readFileSync(smiPath), readFileSync(snmpPath)], {
  as: { 'Message.community': 'text', 'SimpleSyntax.string': 'textOrBytes', 'PDU.error-status': 'named' },
});

const OBJECTS = {
  [`${values.mgmt}.1.1.1.0`]: () => ({ simple: { string: 'An example agent' } }),
  [`${values.mgmt}.1.1.2.0`]: () => ({ simple: { object: `${values.enterprises}.32473` } }),
  [`${values.mgmt}.1.1.3.0`]: () => ({ 'application-wide': { ticks: Math.floor(process.uptime() * 100) } }),
};

function answer(request) {
  const asked = request['variable-bindings'];
  const missing = asked.findIndex(({ name }) => !OBJECTS[name]);
  return missing >= 0
    ? { ...request, 'error-status': 'noSuchName', 'error-index': missing + 1 }
    : { ...request, 'variable-bindings': asked.map(({ name }) => ({ name, value: OBJECTS[name]() })) };
}

const socket = createSocket('udp4', (packet, sender) => {
  try {
    const { version, community, data } = types.Message.decode(packet, { rules: 'ber' });
    if (!data['get-request'] || community !== 'public') return;
    const response = { version, community, data: { 'get-response': answer(data['get-request']) } };
    socket.send(types.Message.encode(response), sender.port, sender.address);
  } catch (error) {
    console.error(error.message);
  }
});
socket.bind(Number(port), '127.0.0.1', () => console.log(`listening on 127.0.0.1:${socket.address().port}`));
