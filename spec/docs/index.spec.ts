import { PAGES } from '../support/manual.js';
import { publicApi } from '../support/public-api.js';

const API = publicApi();
const INDEX = PAGES.find(({ name }) => name === 'docs/api.md');
const codeWordsOf = (text) => new Set(text.match(/`[^`]+`/g).flatMap((span) => span.match(/\w+/g) ?? []));
const SECTIONS = Object.fromEntries(INDEX.text.split(/^## /m).map((text) => [text.split('\n')[0], codeWordsOf(text)]));

/** These entries repeat what another section lists. */
const REPEATS = { 'redder/t': 'redder', 'redder/pki': 'redder/pki/schemas' };
const isListed = (entry, name) => SECTIONS[entry].has(name) || SECTIONS[REPEATS[entry]]?.has(name);
const isOptions = ({ name }) => /Options$|^Settings$/.test(name);

test('the index lists every export under its entry', () => {
  expect(API.length).toBeGreaterThan(200);
  expect(API.filter(({ entry, name }) => !isListed(entry, name)).map(({ name }) => name)).toEqual([]);
});

test('the index lists every option, and every method of a class', () => {
  const missing = API.filter((each) => (each.isValue || isOptions(each)) && each.name !== 'VerificationError').flatMap(
    ({ entry, name, members }) =>
      members.filter((member) => !isListed(entry, member.name)).map((member) => `${name}.${member.name}`),
  );
  expect(missing).toEqual([]);
});

test('the index names nothing that the package lacks', () => {
  const known = new Set(API.flatMap(({ name, members }) => [name, ...members.map((member) => member.name)]));
  const named = INDEX.text.match(/(?<=`)\w+(?=`)/g);
  // The options of the keyring's methods have no named type.
  expect(named.filter((name) => !known.has(name) && name !== 'usage')).toEqual([]);
});

test('some other page explains each function and each option', () => {
  const others = PAGES.filter((page) => page !== INDEX).map(({ text }) => text);
  const words = new Set(others.join(' ').match(/\w+/g));
  const names = API.flatMap((each) => {
    if (isOptions(each)) return each.members.map(({ name }) => name);
    return each.isValue ? [each.name] : [];
  });
  expect(names.filter((name) => !words.has(name))).toEqual([]);
});
