// Mocha's own reporters are silent about a test that passes at the second attempt.
const { reporters, Runner } = require('mocha');

module.exports = class extends reporters.Spec {
  constructor(runner, options) {
    super(runner, options);
    runner.on(Runner.constants.EVENT_TEST_RETRY, (test, error) =>
      console.log(`    ! Failed once, and is tried again: ${test.title}\n${error.stack}`),
    );
  }
};
