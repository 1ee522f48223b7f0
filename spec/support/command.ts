import { PassThrough, Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { run } from '../../lib/cli/run.js';

/** Runs the redder command in this process. In `line`, `@name` is a file in `folder`. */
export const commandIn =
  (folder) =>
  async (line, { input = '', terminal = false } = {}) => {
    const args = line
      .split(' ')
      .filter(Boolean)
      .map((arg) => arg.replace(/^@/, `${folder}/`));
    const stdin = Object.assign(Readable.from([Buffer.from(input)]), { isTTY: terminal });
    const newOutput = () => Object.assign(new PassThrough(), { isTTY: terminal });
    const [stdout, stderr] = [newOutput(), newOutput()];
    const collected = Promise.all([buffer(stdout), buffer(stderr)]);
    const status = await run(args, { stdin, stdout, stderr }, '1.2.3');
    stdout.end();
    stderr.end();
    const [output, errors] = await collected;
    return { status, output, text: String(output), error: String(errors) };
  };
