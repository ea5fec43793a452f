// Names that the target spells differently, or does not have.
import assert from 'node:assert/strict';
import { backporting, NEIGHBOURS, proposalIn, proposed, text } from '../../support/proposals';
import { lines } from '../../support/repo';

const calling = (name) => lines({ 5: `const value5 = ${name}(5);`, 6: 'const value6 = 60;' });
const helper = (name) => text(`export function ${name}(value) {`, '  return Math.max(0, value);', '}');
const withHelper = (before, after) =>
  backporting({
    target: { ...NEIGHBOURS.target, 'util.js': before },
    base: { ...NEIGHBOURS.base, 'util.js': after },
    change: { 'app.js': calling('clamp') },
  });

describe('a proposal that uses a name', () => {
  it('is sure if another file of the target has it', async () => {
    assert.equal((await proposalIn(withHelper(helper('clamp'), helper('clamp')))).isSure, true);
  });

  it('is sure if it is a library’s, which neither branch declares', async () => {
    assert.equal((await proposalIn(withHelper('', '// Nothing yet.\n'))).isSure, true);
  });

  it('is not if the target lacks it', async () => {
    const { isSure, why } = await proposalIn(withHelper('', helper('clamp')));
    assert.deepEqual([isSure, why.endsWith('It uses clamp, which 1.0 does not seem to have.')], [false, true]);
  });

  it('has the target’s name, where its declaration was renamed', async () => {
    const { texts, why } = await proposalIn(withHelper(helper('limit'), helper('clamp')));
    assert.equal(texts['app.js'], lines({ 5: 'const value5 = limit(5);' }));
    assert.match(why, /On 1\.0, clamp is limit\./);
  });

  it('has the target’s name, where the lines around it show the rename', async () => {
    const test = (name, ...more) => [
      `def test_run(${name}):`,
      `    ${name}.write("a = 1")`,
      ...more,
      `    assert ${name}.run() == 0`,
    ];
    const { lines } = await proposed('a.py', {
      target: test('testdir'),
      base: test('pytester'),
      change: test('pytester', '    pytester.write("b = 2")'),
    });
    assert.deepEqual(lines, test('testdir', '    testdir.write("b = 2")'));
  });
});
