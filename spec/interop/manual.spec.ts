// Follows each page as a reader would, in a folder of its own: saves its files, and types its commands in order.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, symlinkSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { ROOT } from '../support/helpers.js';
import { blocksOf, PAGES } from '../support/manual.js';
import { workshop } from '../support/programs.js';

const ENV = {
  NODE: process.execPath,
  MAIN: join(ROOT, 'dist/esm/cli/main.js'),
  TSC: join(ROOT, 'node_modules/typescript/bin/tsc'),
};
const PRELUDE = ['redder() { "$NODE" "$MAIN" "$@"; }', 'tsc() { "$NODE" "$TSC" "$@"; }', 'npx() { "$@"; }'];
/** The port that the manual's servers listen on. A free one takes its place. */
const PORT = /\b3890\b/g;

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return String(port);
}

function install({ folder, write }) {
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(ROOT, join(folder, 'node_modules/redder'));
  symlinkSync(join(ROOT, 'node_modules/@types'), join(folder, 'node_modules/@types'));
  write({ 'package.json': '{ "type": "module" }' });
}

/** The first thing that a server prints. If it ends instead, nothing may be sent to its port. */
function greetingOf(server) {
  return new Promise((resolve, reject) => {
    server.stdout.once('data', (data) => resolve(String(data)));
    server.once('exit', (status) => reject(new Error(`the server ended with ${status}`)));
  });
}

const isCommands = ({ language }) => language === 'console';
const pagesWithCommands = PAGES.filter((page) => blocksOf(page).some(isCommands));

describe.each(pagesWithCommands)('$name', ({ name, text }) => {
  const shop = workshop(ENV);
  const servers = [];
  afterAll(() => servers.forEach((server) => server.kill()));

  function outputOf(commands) {
    const serverFile = commands[0].match(/^node (\S+) &$/)?.[1];
    if (!serverFile) return shop.run('sh -ec', [...PRELUDE, ...commands].join('\n'));
    const server = spawn(process.execPath, [serverFile], { cwd: shop.folder, stdio: ['ignore', 'pipe', 'inherit'] });
    servers.push(server);
    return greetingOf(server);
  }

  test('its commands print what it says', async () => {
    install(shop);
    const blocks = blocksOf({ name, text: text.replace(PORT, await freePort()) });
    for (const block of blocks) {
      const { place, code, file } = block;
      if (file) shop.write({ [file]: code });
      if (!isCommands(block)) continue;
      const output = await outputOf(code.match(/(?<=^\$ ).*/gm));
      expect({ place, output }).toEqual({ place, output: code.replace(/^\$ .*\n/gm, '') });
    }
  });
});
