// The script of the page that `redder dump --html` writes. It runs in the browser.
import { Flag } from '../page-format.js';
import { encodingAsHex, showDetails } from './details.js';
import { byId } from './dom.js';
import { Hex } from './hex.js';
import { Marks } from './marks.js';
import { Model, NONE } from './model.js';
import { Tree } from './tree.js';

const MESSAGE_MILLISECONDS = 1500;

function setUpFind(model: Model, marks: Marks): void {
  const input = byId<HTMLInputElement>('find');
  const find = (from: number, backwards: boolean): void => {
    // Serial numbers and fingerprints are often pasted with colons.
    const isHexWithColons = /^[\da-f]{2}(:[\da-f]{2}){3,}$/i.test(input.value);
    const text = isHexWithColons ? input.value.replaceAll(':', '') : input.value;
    const pattern = new RegExp(text.replace(/[^\w ]/g, '\\$&'), 'gi');
    const line = text ? model.find(pattern, from, backwards) : NONE;
    byId('found').textContent = text && line === NONE ? 'Not found' : '';
    marks.select(line);
  };
  input.addEventListener('input', () => find(marks.selected - 1, false));
  input.addEventListener('keydown', (event) => {
    if (event.key === 'Enter') find(marks.selected, event.shiftKey);
    if (event.key !== 'Escape') return;
    event.preventDefault();
    byId('tree').focus();
  });
  document.addEventListener('keydown', (event) => {
    if (event.key !== '/' || event.target === input) return;
    event.preventDefault();
    input.focus();
    input.select();
  });
}

/** A notice of the fault, or else of the first misfit. Each press goes to the next place. */
function setUpProblems(model: Model, marks: Marks): void {
  const { problems } = model;
  if (problems.length === 0) return;
  const worst = problems.find((line) => model.has(line, Flag.fault)) ?? problems[0];
  const others = problems.length > 1 ? `, and ${problems.length - 1} more` : '';
  const notice = byId('problem');
  notice.textContent = `${model.text(worst).value}${others}. Press to go there.`;
  notice.hidden = false;
  notice.addEventListener('click', () => marks.select(problems.find((line) => line > marks.selected) ?? problems[0]));
}

function setUpCopy(model: Model, marks: Marks): void {
  const button = byId('copy');
  const label = button.textContent;
  const say = (message: string): void => {
    button.textContent = message;
    setTimeout(() => {
      button.textContent = label;
    }, MESSAGE_MILLISECONDS);
  };
  const copy = async (): Promise<void> => {
    const hex = encodingAsHex(model, marks.selected);
    if (hex !== undefined) await navigator.clipboard.writeText(hex);
    say(hex === undefined ? 'It holds a secret' : 'Copied');
  };
  button.addEventListener('click', () => void copy().catch(() => say('The browser refused')));
}

async function start(): Promise<void> {
  const model = await Model.load();
  const marks = new Marks();
  byId('loading').hidden = true;
  setUpProblems(model, marks);
  const tree = new Tree(model, marks);
  new Hex(model, marks);
  marks.listen(() => showDetails(model, marks.current));
  setUpFind(model, marks);
  setUpCopy(model, marks);
  byId('fold-all').addEventListener('click', () => tree.foldAll(true));
  byId('unfold-all').addEventListener('click', () => tree.foldAll(false));
  marks.select(0);
  byId('tree').focus();
}

start().catch((error: unknown) => {
  byId('loading').hidden = false;
  byId('loading').textContent = `This browser cannot show the page: ${String(error)}`;
});
