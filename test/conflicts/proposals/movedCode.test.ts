// A file that the target lacks, and code that it has elsewhere.
import assert from 'node:assert/strict';
import { backporting, proposalIn } from '../../support/proposals';
import { lines } from '../../support/repo';

describe('a proposal for a file that the target lacks', () => {
  const extra = (changes = {}) => lines(changes, 20, 'extra');
  const sides = (path) => ({
    target: { 'app.js': lines() },
    base: { [path]: extra() },
    change: { [path]: extra({ 5: 'fixed' }) },
  });

  it('leaves it out', async () => {
    const { texts, isSure } = await proposalIn(backporting(sides('test/extra.test.js')));
    assert.deepEqual([texts, isSure], [{ 'test/extra.test.js': null }, true]);
  });

  it('is not sure where that leaves out the whole fix', async () => {
    assert.equal((await proposalIn(backporting(sides('extra.js')))).isSure, false);
  });

  it('makes the change in the file that has the code', async () => {
    const { texts, isSure } = await proposalIn(
      backporting({
        target: { 'app.js': lines({}, 60) + extra() },
        base: { 'app.js': lines({}, 60), 'extra.js': extra() },
        change: { 'extra.js': extra({ 5: 'const extra5 = 0;' }) },
      }),
    );
    assert.deepEqual(
      [texts, isSure],
      [{ 'extra.js': null, 'app.js': lines({}, 60) + extra({ 5: 'const extra5 = 0;' }) }, false],
    );
  });

  it('does so too where the target has the file, but not that part of it', async () => {
    const { texts } = await proposalIn(
      backporting({
        target: { 'app.js': lines({}, 60), 'extra.js': lines({}, 60, 'other') + extra() },
        base: { 'app.js': lines({}, 60) + extra(), 'extra.js': lines({}, 60, 'other') },
        change: { 'app.js': lines({}, 60) + extra({ 5: 'const extra5 = 0;' }) },
      }),
    );
    assert.deepEqual(texts, {
      'app.js': lines({}, 60),
      'extra.js': lines({}, 60, 'other') + extra({ 5: 'const extra5 = 0;' }),
    });
  });
});
