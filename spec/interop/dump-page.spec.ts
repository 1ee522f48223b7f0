// The page of redder dump --html, in Chromium.
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { t } from '../../lib/index.js';
import { CertificateList } from '../../lib/pki/index.js';
import { certified } from '../support/authority.js';
import { bytes, execute, ROOT } from '../support/helpers.js';
import { workshop } from '../support/programs.js';

const { folder, write } = workshop();
const QUIET = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];
const { certificate } = certified('CN=Leaf', { dnsNames: ['a.example'] });
let browser;
/** The requests, errors and dialogs of a test, of which there must be none. */
let incidents;

beforeAll(async () => {
  const executablePath = process.env.CHROMIUM ?? execute('which', ['chromium']).trim();
  browser = await chromium.launch({ executablePath, args: QUIET });
});
afterAll(() => browser?.close());
beforeEach(() => (incidents = []));
afterEach(async () => {
  for (const context of browser.contexts()) await context.close();
  expect(incidents).toEqual([]);
});

async function open(input, options = {}) {
  write({ input });
  const command = [join(ROOT, 'dist/esm/cli/main.js'), 'dump', '--html', 'input', '--out', 'page.html'];
  const makePage = () => execute(process.execPath, command, { cwd: folder });
  if (options.isDamaged) expect(makePage).toThrow('offset');
  else makePage();

  const url = pathToFileURL(join(folder, 'page.html')).href;
  const page = await browser.newPage({ colorScheme: options.colorScheme });
  page.setDefaultTimeout(120_000);
  page.on('request', (request) => request.url() !== url && incidents.push(request.url()));
  page.on('console', (message) => incidents.push(message.text()));
  page.on('pageerror', (error) => incidents.push(error.message));
  page.on('dialog', (dialog) => incidents.push(dialog.message()));
  await page.goto(url);
  await page.waitForSelector('[aria-selected=true]');
  return page;
}

const selected = (page) => page.textContent('[aria-selected=true]');
const marked = async (page, part) => (await page.locator(`.digits [data-mark=${part}]`).allTextContents()).join('');
const marks = (page) => Promise.all(['tag', 'length', 'content'].map((part) => marked(page, part)));

async function press(page, ...keys) {
  for (const key of keys) await page.keyboard.press(key);
}

test('pointing at the tree marks the hex, and pointing at the hex marks the tree', async () => {
  const page = await open(bytes('3080 5f208102aabb 0405 3003020107 0000'));
  await page.hover('#line-1');
  expect(await marks(page)).toEqual(['5f20', '8102', 'aabb']);
  await page.hover('.digits [data-at="14"]');
  expect(await page.textContent('.pointed')).toBe('INTEGER7');
  expect(await marks(page)).toEqual(['02', '01', '07']);
  await page.click('.digits [data-at="15"]');
  expect(await selected(page)).toBe('SEQUENCE');
  expect(await marked(page, 'length')).toBe('800000');
});

test('the keyboard moves, folds, finds and walks the bytes', async () => {
  const page = await open(certificate);
  await press(page, 'ArrowDown', 'ArrowLeft', 'ArrowDown', 'ArrowRight');
  expect(await selected(page)).toMatch(/^algorithmOBJECT IDENTIFIER(ecdsa-with-SHA256|Ed25519)/);
  await press(page, '/');
  await page.keyboard.type('A.EXAMPLE');
  await press(page, 'Escape');
  expect(await page.textContent('#path')).toMatch(/^Certificate › tbsCertificate › .* › subjectAltName\[0\].dNSName$/);
  expect(await marks(page)).toEqual(['82', '09', Buffer.from('a.example').toString('hex')]);
  await press(page, 'Tab', 'ArrowLeft');
  expect(await selected(page)).toBe('subjectAltNameSEQUENCE');
  await press(page, 'Shift+Tab', 'Home', 'Enter');
  expect(await page.locator('#tree .row').count()).toBe(1);
});

test('text from the file stays text', async () => {
  const markup = '</script><script>alert(1)</script><img src=x onerror=alert(2)><!--';
  const page = await open(t.utf8String().encode(markup));
  expect(await selected(page)).toBe(`UTF8String"${markup}"`);
  expect(await page.locator('img').count()).toBe(0);
});

test('it is light or dark, as the system is', async () => {
  const backgrounds = [];
  for (const colorScheme of ['light', 'dark']) {
    const page = await open(bytes('0500'), { colorScheme });
    backgrounds.push(await page.evaluate('getComputedStyle(document.body).backgroundColor'));
  }
  expect(backgrounds).toEqual(['rgb(255, 255, 255)', 'rgb(20, 23, 30)']);
});

test('a damaged file is shown up to its fault, which the notice leads to', async () => {
  const page = await open(bytes('3008 020105 04ff aabbcc'), { isDamaged: true });
  await page.click('#problem');
  expect(await selected(page)).toBe('stopped: illegal length octet (at offset 5)');
  expect(await marked(page, 'content')).toBe('04ffaabbcc');
});

test('a CRL of 10 MB has elements only for the rows in view, and can be searched and scrolled to its end', async () => {
  const algorithm = { algorithm: '1.3.101.112' };
  const date = new Date('2030-01-01T00:00:00Z');
  const revokedCertificates = Array.from({ length: 290_000 }, (_, index) => ({
    userCertificate: 2n ** 120n + BigInt(index),
    revocationDate: date,
  }));
  const crl = CertificateList.encode({
    tbsCertList: { version: 1, signature: algorithm, issuer: [], thisUpdate: date, revokedCertificates },
    signatureAlgorithm: algorithm,
    signatureValue: { bytes: bytes('abcd'), unusedBits: 0 },
  });
  expect(crl.length).toBeGreaterThan(10e6);
  const page = await open(crl);
  expect(await page.textContent('#tree')).toContain('290,000 items');
  await page.fill('#find', '00:00:04:00:00');
  expect(await page.textContent('#path')).toContain(`revokedCertificates[${0x40000}]`);
  expect(await marked(page, 'content')).toBe(`01${'00'.repeat(12)}040000`);
  await page.evaluate('document.getElementById("tree").scrollTop = 1e9');
  await page.click('text=signatureValue');
  expect(await marks(page)).toEqual(['03', '03', '00abcd']);
  expect(await page.locator('*').count()).toBeLessThan(3000);
});
