// Fails a test during which the core has caught a bug and gone on without an answer.
import { onCaught } from '../../src/git/caught';
import { isExpected } from '../../src/git/errors';

const unexpected = [];

onCaught((error) => isExpected(error) || unexpected.push(error));

/** For a test that causes one on purpose. */
export const takeUnexpected = () => unexpected.splice(0);

export const mochaHooks = {
  afterEach() {
    const [first] = takeUnexpected();
    if (first) throw first;
  },
};
