import { configure } from '../../lib/index.js';

configure({ codeGeneration: false });
