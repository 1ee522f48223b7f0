// A whole LDAP server's CPU time for one large search by OpenLDAP's ldapsearch, over loopback.
import assert from 'node:assert/strict';
import { execFileSync, fork, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { RELEASE } from '../harness/release.js';
import { formatRatio, formatTime, table } from '../harness/report.js';

const SERVERS = {
  compiled: 'redder, RFC 4511 with `as`',
  byHand: 'redder, by hand',
  released: `redder ${RELEASE}, by hand`,
  ldapjs: 'ldapjs',
};
const NOTE = 'ldapjs also parses each name and filters the attributes, so this compares servers and not encoders.';

async function nextMessage(child) {
  const [message] = await once(child, 'message', { signal: AbortSignal.timeout(60_000) });
  return message;
}

async function cpuTimeOf(child) {
  child.send('cpu');
  const { user, system } = await nextMessage(child);
  return 1000 * (user + system);
}

function search(port) {
  const args = ['-x', '-LLL', '-H', `ldap://127.0.0.1:${port}`, '-b', 'dc=example,dc=org'];
  // LDAPNOINIT keeps the machine's ldap.conf out of it.
  const env = { ...process.env, LDAPNOINIT: '1' };
  return execFileSync('ldapsearch', args, { env, encoding: 'utf8', maxBuffer: 2 ** 28 });
}

/** The least CPU time of several searches, and what the client printed. */
async function measure(name, entries, searches) {
  const child = fork(new URL('../peers/ldap-servers.js', import.meta.url), [name, entries]);
  try {
    const port = await nextMessage(child);
    let ns = Infinity;
    let printed;
    for (let count = 0; count < searches; count++) {
      const before = await cpuTimeOf(child);
      printed = search(port);
      ns = Math.min(ns, (await cpuTimeOf(child)) - before);
    }
    return { ns, printed };
  } finally {
    child.kill();
  }
}

export async function run({ quick, rounds }) {
  if (spawnSync('ldapsearch', ['-VV']).error) return { text: 'Not measured: ldapsearch is not installed.' };
  const entries = quick ? 2000 : 20_000;
  const results = {};
  for (const name of Object.keys(SERVERS)) results[name] = await measure(name, entries, Math.min(rounds, 5));

  const expected = results.ldapjs.printed;
  assert.equal(expected.match(/^dn: /gm).length, entries);
  const data = Object.entries(SERVERS).map(([name, title]) => {
    const { ns, printed } = results[name];
    assert(printed === expected, `${title} sends other entries than ldapjs`);
    return { title, ns, ratio: results.ldapjs.ns / ns };
  });
  const rows = data.map(({ title, ns, ratio }) => [title, formatRatio(ratio), formatTime(ns)]);
  const head = [`serve ${entries.toLocaleString('en')} entries`, 'Speed', 'CPU time'];
  const summary = [{ title: SERVERS.byHand, againstRelease: results.released.ns / results.byHand.ns }];
  return { data, text: `${table(head, rows)}\n\n${NOTE}`, summary };
}
