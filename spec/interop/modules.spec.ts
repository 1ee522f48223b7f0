import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { setTimeout } from 'node:timers/promises';
import { promisify } from 'node:util';
import * as redder from '../../lib/index.js';
import { compileModules, toJson } from '../../lib/notation/index.js';
import { hex } from '../support/helpers.js';
import { workshop } from '../support/programs.js';
import { withServer } from '../support/servers.js';
import { readShared, sharedFiles } from '../support/shared.js';
import { loadTypeScript, typeErrors } from '../support/typescript.js';

const compile = (...names) => compileModules(names.map((name) => ({ name, text: readShared('modules', name) })));

test('the published modules compile, alone and together, to TypeScript that passes tsc --strict', () => {
  const groups = [['rfc5280.asn'], ['rfc4511.asn'], ['rfc1155.asn', 'rfc1157.asn'], sharedFiles('modules', /\.asn$/)];
  expect(typeErrors(groups.map((names) => compile(...names).toTypeScript()))).toEqual([]);
});

describe('the module of RFC 5280', () => {
  const { types, fromJson, toTypeScript } = compile('rfc5280.asn');
  const generated = loadTypeScript(toTypeScript(), redder);
  const filesOf = (kind, type) => sharedFiles(`corpus/${kind}`).map((name) => [`${kind}/${name}`, type]);

  test.each([...filesOf('cert', 'Certificate'), ...filesOf('crl', 'CertificateList')])(
    'round-trips %s',
    (name, type) => {
      const der = readShared('corpus', name);
      expect(hex(generated[type].encode(generated[type].decode(der)))).toBe(hex(der));
      expect(hex(types[type].encode(fromJson(type, toJson(types[type].decode(der)))))).toBe(hex(der));
    },
  );
});

describe('the example servers', () => {
  const { folder, env, run } = workshop({ LDAPNOINIT: '1', MIBS: '' });
  env.SNMP_PERSISTENT_DIR = env.SNMPCONFPATH = folder;

  test('answer ldapsearch', () =>
    withServer('docs/examples/ldap-server.js', ['rfc4511.asn'], (address) => {
      const search = (...more) => run(`ldapsearch -x -LLL -H ldap://${address} -b dc=example,dc=org`, ...more);
      expect(search('(&(objectClass=*)(!(|(cn=scanner)(cn=a*b))))').split('\n')).toEqual([
        'dn: cn=Printer,dc=example,dc=org',
        'objectclass: top',
        'objectclass: device',
        'cn: Printer',
        `l:: ${Buffer.from('Zürich').toString('base64')}`,
        '',
        '',
      ]);
      expect(() => search('-D', 'cn=admin', '-w', 'words')).toThrow('Invalid credentials (49)');
    }));

  test('answer ldapsearch when each byte of its requests comes in a packet of its own', () =>
    withServer('docs/examples/ldap-server.js', ['rfc4511.asn'], async (address) => {
      let relayed;
      const splitter = createServer(async (client) => {
        const server = connect({ port: address.split(':')[1], host: '127.0.0.1', noDelay: true });
        relayed = once(server, 'close');
        server.on('data', (data) => client.writable && client.write(data));
        for await (const chunk of client)
          for (const byte of chunk) await setTimeout(1, server.write(Uint8Array.of(byte)));
        server.end();
      });
      await once(splitter.listen(0, '127.0.0.1'), 'listening');
      const args = `-x -LLL -H ldap://127.0.0.1:${splitter.address().port} -b dc=example,dc=org (cn=*) dn`.split(' ');
      const { stdout } = await promisify(execFile)('ldapsearch', args, { env: { ...process.env, ...env } }).finally(
        () => splitter.close(),
      );
      expect(stdout.match(/^dn: cn=\w+/gm)).toEqual(['dn: cn=Printer', 'dn: cn=Scanner']);
      await relayed; // ldapsearch exits while its unbind is still on the way
    }));

  test('answer snmpget -v1', () =>
    withServer('docs/examples/snmp-agent.js', ['rfc1155.asn', 'rfc1157.asn'], (address) => {
      const get = (...arcs) =>
        run(`snmpget -v1 -c public -On ${address}`, ...arcs.map((arc) => `1.3.6.1.2.1.1.${arc}.0`));
      expect(get(1, 2, 3)).toMatch(
        /1\.1\.0 = STRING: "An example agent"\n.*OID: \.1\.3\.6\.1\.4\.1\.32473\n.*Timeticks: \(\d+\)/,
      );
      expect(() => get(9)).toThrow('noSuchName');
    }));
});
