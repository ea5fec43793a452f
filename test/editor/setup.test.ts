import assert from 'node:assert/strict';
import { homedir } from 'node:os';
import * as vscode from 'vscode';
import { version } from '../../package.json';
import { withUnusableStore } from '../support/faults';
import { lines, Repo } from '../support/repo';
import { accepts, converse, escapes, pick, runs, scenario } from './scenario';
import { activeText, closeAll, run, eventually, labels, nodes, openInEditor, tabLabels } from './support';

const DOUBT = 'Are fixes merged upwards?';

describe('setting up', () => {
  afterEach(closeAll);

  async function forgetsAnswers(app) {
    await converse('configure', {}, pick('Configure Workflow', 'Forget my answers'));
    assert.equal((await labels(app, 'branches')).at(-1), DOUBT);
  }

  scenario('confirmLayout', 'keeps the detected flow, and asks no more', async () => {
    const repo = Repo.classic();
    const { app } = await openInEditor(repo);
    await converse('confirmLayout', (await nodes(app, 'branches', DOUBT))[0]);
    assert.equal(repo.git('config', 'branchwise.flow'), 'merge-up');
    assert.deepEqual(await labels(app, 'branches'), ['next', 'master', 'maint']);
    await forgetsAnswers(app);
  });

  scenario('correctLayout', 'turns the flow round', async () => {
    const { app, opened } = await openInEditor(Repo.classic());
    await converse('correctLayout', (await nodes(app, 'branches', DOUBT))[1]);
    assert.equal(opened.snapshot.flow, 'backport');
    await forgetsAnswers(app);
  });

  scenario('openPolicy', 'selects the mistake', async () => {
    await openInEditor(Repo.classic().write({ '.branchwise.json': '{ "flow": "sideways" }' }));
    await converse('openPolicy', {});
    const { document, selection } = vscode.window.activeTextEditor;
    assert.equal(document.getText(selection), '"sideways"');
  });

  const HOOK_QUESTION = 'Give the warning for commits made in a terminal';

  scenario('installHook', 'asks whether to block, and then stops a misplaced fix', async () => {
    const repo = Repo.classic().stage({ 'app.js': lines({ 5: 'fixed' }) });
    await openInEditor(repo);
    const told = await converse('installHook', {}, pick(HOOK_QUESTION, 'Block'));
    assert.deepEqual(told, ['The commit hook is installed, and blocks.']);
    assert.throws(() => repo.git('commit', '-m', 'Fix the crash'), /belongs on maint/);
  });

  scenario('uninstallHook', 'leaves the earlier hook as it was', async () => {
    const repo = Repo.classic().hook('commit-msg', 'echo mine');
    const earlier = repo.read('.git/hooks/commit-msg');
    await openInEditor(repo);
    await converse('installHook', {}, pick(HOOK_QUESTION, 'Warn'));
    assert.notEqual(repo.read('.git/hooks/commit-msg'), earlier);
    await converse('uninstallHook', {});
    assert.equal(repo.read('.git/hooks/commit-msg'), earlier);
  });
});

describe('help and views', () => {
  afterEach(closeAll);

  scenario('explainTerm', 'explains one term, and then another', async () => {
    const title = 'Explain a Git Term';
    await converse(
      'explainTerm',
      [],
      pick(title, 'topic'),
      accepts('topic', 'Another term…'),
      pick(title, 'rerere'),
      escapes('rerere', [/^Git’s memory/]),
    );
  });

  scenario('more', 'lists the commands that apply, and runs the chosen one', async () => {
    await openInEditor(Repo.classic());
    await converse('more', [], escapes('Branchwise', ['Bisect…', 'Show Flow Map', 'Install Commit Hook…']));
    await converse('more', [], pick('Branchwise', 'Configure Workflow…'), escapes('Configure Workflow'));
  });

  scenario('showLog', 'shows the git commands', async () => {
    await openInEditor(Repo.classic());
    await converse('showLog', []);
    const log = () =>
      vscode.workspace.textDocuments.find(({ uri }) => uri.scheme === 'output' && /Branchwise/.test(uri.path));
    await eventually(() => assert.match(log().getText(), /git show-ref/));
    await run('workbench.action.closePanel');
  });

  scenario('reportProblem', 'has the versions, the layout and a bug’s stack, and no secret', async () => {
    const repo = withUnusableStore();
    const { app } = await openInEditor(repo);
    app.log.info('git fetch https://me:hunter2@example.com/shop.git');
    app.log.info(`The hook printed GITHUB_TOKEN=ghp_${'x'.repeat(36)} for dev@example.com in ${homedir()}/shop`);
    const merging = converse(
      'mergeUp',
      { branch: 'maint', into: 'master' },
      runs(/^Merge maint/),
      pick(/conflict/, /^Here, with my changes/),
    );
    await assert.rejects(merging, /E[A-Z]+: /);
    const [notice] = await converse('reportProblem', []);
    assert.match(notice, /^Nothing has been sent/);
    const report = activeText();
    assert.ok(report.includes(`Branchwise ${version} `) && report.includes(` ${vscode.version}`), report);
    assert.match(report, /git version \d[^]*Flow: merge-up[^]*maint: maintenance, merges into master/);
    assert.match(report, /== Unexpected errors\n.*Error: E[A-Z]+: .*\n\s+at [^]*== Recent log[^]*git show-ref/);
    assert.match(report, /GITHUB_TOKEN=\[removed\] for \[removed\] in ~\/shop/);
    assert.doesNotMatch(report, /hunter2|ghp_/);
    assert.equal(app.log.unexpected.splice(0).length, 1);
  });

  scenario('refresh', 'has read the repository again when it returns', async () => {
    const repo = Repo.classic();
    const { app } = await openInEditor(repo);
    repo.commitOn('fresh:master', 'Work');
    await converse('refresh', []);
    assert.deepEqual(await labels(app, 'topics', 'Not merged'), ['fresh']);
  });

  async function withRemoteTopic() {
    const origin = Repo.classic();
    origin.commitOn('theirs:master', 'Work');
    return (await openInEditor(origin.clone())).app;
  }

  scenario('showRemoteTopics', 'lists a topic that is only on the remote', async () => {
    const app = await withRemoteTopic();
    assert.deepEqual(await labels(app, 'topics'), []);
    await converse('showRemoteTopics', []);
    assert.deepEqual(await labels(app, 'topics', 'Not merged'), ['theirs']);
    await converse('hideRemoteTopics', []);
  });

  scenario('hideRemoteTopics', 'takes it off the list again', async () => {
    const app = await withRemoteTopic();
    await converse('showRemoteTopics', []);
    await converse('hideRemoteTopics', []);
    assert.deepEqual(await labels(app, 'topics'), []);
  });

  scenario('showFlowMap', 'asks which repository, and closes with it', async () => {
    await openInEditor(Repo.classic());
    const { opened } = await openInEditor(Repo.classic());
    await converse('showFlowMap', {}, pick('Which repository?', opened.name));
    await eventually(() => assert.deepEqual(tabLabels(), [`Flow Map: ${opened.name}`]));
    await run('git.close', opened.scm.rootUri);
    await eventually(() => assert.deepEqual(tabLabels(), []));
  });
});
