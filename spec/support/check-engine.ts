import { t } from '../../lib/index.js';
import { prepared } from './engines.js';

// The tests of these folders run once for each engine. None of them may end up on the other one.
const RUNS_ON_BOTH = /[\\/]spec[\\/](schema|writer|reader|pem)[\\/][^\\/]+$/;

if (RUNS_ON_BOTH.test(expect.getState().testPath)) afterEach(() => void prepared(t.sequence({ probe: t.null() })));
