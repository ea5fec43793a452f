import assert from 'node:assert/strict';
import { join } from 'node:path';
import * as vscode from 'vscode';
import { lines, Repo } from '../support/repo';
import { converse, pick, scenario } from './scenario';
import { closeAll, eventually, extension, labels, nodes, openInEditor, recordGit, settled, warnings } from './support';

/** Nothing has been merged in these repositories yet, so the view asks. */
const FLOW_DOUBT = 'Are fixes merged upwards?';
const CLASSIC_ROWS = ['next', 'master', 'maint', FLOW_DOUBT];

describe('the sidebar', () => {
  afterEach(closeAll);

  it('registers exactly the commands of the manifest', async () => {
    await extension().activate();
    const registered = (await vscode.commands.getCommands()).filter((id) => /^branchwise\.\w+$/.test(id));
    assert.deepEqual(
      registered.sort(),
      extension()
        .packageJSON.contributes.commands.map((each) => each.command)
        .sort(),
    );
  });

  scenario('openCommit', 'follows a terminal’s commits and branches, down to a diff', async () => {
    const repo = Repo.classic();
    const { app } = await openInEditor(repo);
    assert.deepEqual(
      (await nodes(app, 'branches')).map((node) => [node.label, node.description ?? []].flat().join(': ')),
      ['next: testing · v1.0', 'master: current · mainline · v1.0', 'maint: maintenance · v1.0', FLOW_DOUBT],
    );
    repo.commitOn('maint', 'Fix five', { 'app.js': lines({ 5: 'fixed' }) });
    const [file] = await eventually(() => nodes(app, 'branches', 'maint', '1 change waiting for master', 'Fix five'));
    await converse('openCommit', file);
    const { modified } = vscode.window.tabGroups.activeTabGroup.activeTab.input as vscode.TabInputTextDiff;
    assert.equal((await vscode.workspace.openTextDocument(modified)).getText(), lines({ 5: 'fixed' }));

    repo.git(
      'update-ref',
      'refs/heads/deep/topic',
      repo.git('commit-tree', '-m', 'Work', '-p', 'master', 'master^{tree}'),
    );
    await eventually(async () => assert.deepEqual(await labels(app, 'topics', 'Not merged'), ['deep/topic']));
    repo.merge('deep/topic');
    await eventually(async () =>
      assert.deepEqual(await labels(app, 'branches', 'master', 'History', 'deep/topic'), ['Work']),
    );
  });

  scenario('showMore', 'refreshes once or twice for a burst of ref changes, and pages long lists', async () => {
    const repo = Repo.classic();
    const { app } = await openInEditor(repo);
    const calls = recordGit(app);
    await settled(calls);
    calls.length = 0;
    repo.feed(
      Array.from({ length: 250 }, (_, i) => `create refs/heads/burst-${i} master\n`).join(''),
      'update-ref',
      '--stdin',
    );
    await eventually(async () => assert.equal((await nodes(app, 'topics'))[0].description, '250'));
    await settled(calls);
    assert.ok([1, 2].includes(calls.filter((call) => call.startsWith('show-ref')).length), calls.join('\n'));
    const page = await nodes(app, 'topics', 'No commits');
    assert.deepEqual([page.length, page.at(-1).label], [201, 'Show more…']);
    await converse('showMore', ['topics', page.at(-1).more]);
    assert.equal((await nodes(app, 'topics', 'No commits')).length, 250);
  });

  it('explains an empty repository, a detached HEAD and a shallow clone, each under its own name', async () => {
    const { app } = await openInEditor(Repo.init());
    assert.equal(app.repositories.availability, 'noCommits');
    const origin = Repo.classic();
    const [detached, shallow] = [origin.worktree('--detach'), origin.clone('--depth=1', '--no-single-branch')];
    const names = [(await openInEditor(detached)).opened.name, (await openInEditor(shallow)).opened.name];
    assert.deepEqual(await labels(app, 'branches', names[0]), ['Detached HEAD', ...CLASSIC_ROWS]);
    assert.deepEqual(await labels(app, 'branches', names[1]), ['Shallow clone', ...CLASSIC_ROWS]);
  });

  it('follows a submodule as a repository of its own', async () => {
    const parent = Repo.init();
    parent.git('-c', 'protocol.file.allow=always', 'submodule', 'add', Repo.classic().path, 'sub');
    const sub = new Repo(join(parent.path, 'sub'));
    const { app } = await openInEditor(sub);
    sub.commitOn('topic:master', 'Work');
    await eventually(async () => assert.deepEqual(await labels(app, 'topics', 'Not merged'), ['topic']));
  });

  scenario('configure', 'writes the detected policy, and marks a mistake in it', async () => {
    const repo = Repo.classic();
    const { app } = await openInEditor(repo);
    await converse('configure', {}, pick('Configure Workflow', 'Write .branchwise.json'));
    assert.deepEqual(JSON.parse(repo.read('.branchwise.json')).branches[0], {
      name: 'maint',
      role: 'maintenance',
      mergesInto: ['master'],
    });
    repo.write({ '.branchwise.json': '{\r\n  // ours\r\n  "flow": "sideways"\r\n}' });
    await eventually(() =>
      assert.deepEqual(
        warnings((uri) => uri.path.endsWith('.branchwise.json')).map(({ range }) => [
          range.start.line,
          range.start.character,
        ]),
        [[2, 10]],
      ),
    );
    assert.deepEqual(await labels(app, 'branches'), ['.branchwise.json has a problem', ...CLASSIC_ROWS]);
  });

  it('fast-forwards the fork after a fetch only for those who opted in', async () => {
    const upstream = Repo.classic();
    const fork = upstream.clone('--bare');
    const repo = fork.clone();
    repo.git('remote', 'add', 'upstream', upstream.path);
    const { app } = await openInEditor(repo);
    upstream.commit('One');
    repo.git('fetch', 'upstream');
    await eventually(async () => assert.equal((await nodes(app, 'fork'))[0].description, 'behind'));
    await settled(recordGit(app));
    assert.notEqual(fork.oid('master'), upstream.oid('master'));
    const settings = vscode.workspace.getConfiguration('branchwise');
    await settings.update('syncForkAfterFetch', true, true);
    upstream.branch('fresh').commit('Two');
    repo.git('fetch', 'upstream');
    await eventually(() => assert.equal(fork.oid('master'), upstream.oid('master')));
    await settings.update('syncForkAfterFetch', undefined, true);
    assert.equal(fork.git('branch', '--list', 'fresh'), '');
  });
});
