// Each way into a backport gets the project's subject and the user's sign-off.
import assert from 'node:assert/strict';
import * as vscode from 'vscode';
import { Backporting } from '../support/backports';
import { lines } from '../support/repo';
import { dataIn } from '../support/tools';
import { converse, pick, runs, scenario, ticks } from './scenario';
import { closeAll, openInEditor } from './support';

const alwaysSignOff = (value) =>
  vscode.workspace.getConfiguration('git').update('alwaysSignOff', value, vscode.ConfigurationTarget.Global);

function withStagedFix() {
  const project = new Backporting();
  for (const line of [40, 45, 50]) project.edit(`[2.0] Fix value ${line}`, line, { on: '2.0' });
  return project.repo.stage({ 'app.js': lines({ 5: 'fixed' }, 60) });
}

function assertCopied(repo) {
  const trailers = `\\(cherry picked from commit ${repo.oid('main')}\\)\nSigned-off-by: Test <\\S+>$`;
  assert.match(repo.git('log', '-1', '--format=%B', '2.0'), new RegExp(`^\\[2\\.0\\] Fix the total\n[^]*${trailers}`));
  assert.match(repo.show('2.0:app.js'), /^fixed$/m);
}

describe('the entries to a backport', () => {
  before(() => alwaysSignOff(true));
  after(() => alwaysSignOff(undefined));
  afterEach(closeAll);

  scenario('commitOnOlder', 'commits and backports with the options of any backport', async () => {
    const repo = withStagedFix();
    const { opened } = await openInEditor(repo);
    opened.scm.inputBox.value = 'Fix the total';
    await converse('commitOnOlder', { into: '2.0' }, runs('Commit on main and backport to 2.0'));
    assertCopied(repo);
  });

  scenario('pickDown', 'backports the same commit in the same way', async () => {
    const repo = withStagedFix();
    const commit = repo.commit('Fix the total', {});
    await openInEditor(repo);
    await converse('pickDown', { commit, into: '2.0' }, runs(/^Backport \w+ to 2\.0$/));
    assertCopied(repo);
  });

  scenario('commitOnOlder', 'copies it in the same way', async () => {
    const repo = withStagedFix();
    const commit = repo.commit('Fix the total', {});
    await openInEditor(repo);
    const where = pick('Where should the fix go?', 'On 2.0');
    await converse('commitOnOlder', { commit, into: '2.0' }, where, runs(/^Backport \w+ to 2\.0$/));
    assertCopied(repo);
  });

  scenario('pickDown', 'takes only the ticked commits of a request, as the agent’s tool does', async () => {
    const project = new Backporting();
    const { repo } = project;
    const merge = project.request(7, 'Fix two values', 5, 15);
    await openInEditor(repo);
    const input = { kind: 'backport', changes: ['#7'], to: ['2.0'], without: [`${merge}^2`] };
    const { content } = await vscode.lm.invokeTool('branchwise_plan', { input, toolInvocationToken: undefined });
    const { title, steps } = dataIn(content.map((part: vscode.LanguageModelTextPart) => part.value));
    const sentences = steps.map(({ sentence }) => sentence);
    await converse(
      'pickDown',
      { commit: merge, into: '2.0' },
      pick(title, 'Take only some of the commits…'),
      ticks('Backport which of the commits?', 'Fix two values, part 5'),
      runs(title, sentences),
    );
    assert.equal(repo.git('log', '--format=%s', 'main..2.0'), 'Fix two values, part 5');
  });
});
