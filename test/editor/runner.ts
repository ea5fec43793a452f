import assert from 'node:assert/strict';
import Mocha from 'mocha';
import { CONTEXT_KEYS } from '../../src/ui/common/offers';
import { commandsWithoutScenario } from './scenario';
import { extension } from './support';

// The prefix tells the suite's lines from the editor's own.
const say = (text) => text.split('\n').forEach((line) => console.log(`suite: ${line}`));

/** `load` defines the tests. */
export function run(load) {
  const mocha = new Mocha({ timeout: 180_000, grep: process.env.BRANCHWISE_GREP, reporter: function () {} as never });
  mocha.suite.emit('pre-require', globalThis, '', mocha);
  load();
  describe('the scenarios', () => {
    // The extension host cannot follow that one into its new window, so test/browser/editor.test.mjs does.
    it('have covered every command', () => assert.deepEqual(commandsWithoutScenario(), ['createDemo']));

    it('have set every context key but that of the demo’s window', () => {
      const { contexts } = extension().exports;
      assert.deepEqual(
        CONTEXT_KEYS.filter((key) => !contexts.has(key)),
        ['inDemo'],
      );
    });
  });
  return new Promise<void>((resolve, reject) => {
    const runner = mocha.run(() => {
      const { passes, failures, pending } = runner.stats;
      say(`${passes} passed, ${failures} failed`);
      setTimeout(() => (failures || pending || !passes ? reject(new Error('The suite failed.')) : resolve()), 500);
    });
    runner.on('pass', (test) => say(`  ✔ ${test.fullTitle()} (${test.duration} ms)`));
    runner.on('fail', (test, error) => say(`  ✘ ${test.fullTitle()}\n${error.stack}`));
  });
}
