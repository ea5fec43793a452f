import assert from 'node:assert/strict';
import { assertContains, assertFile } from '../support/assertions';
import { waiting } from '../support/core';
import { branchesOf, branchNames, maintainerClone, pushAsColleague, teamClone } from '../support/forks';
import { lines, Repo } from '../support/repo';
import {
  accepts,
  acceptsFolder,
  converse,
  corrects,
  dismisses,
  escapes,
  pick,
  refusal,
  runs,
  scenario,
  ticks,
  types,
  undoes,
} from './scenario';
import { activeTab, activeText, closeAll, eventually, labels, nodes, openInEditor } from './support';

/** `repo` is a clone of `fork`, and has `upstream` as a second remote. */
function forked() {
  const upstream = Repo.classic();
  const fork = upstream.clone('--bare');
  const repo = fork.clone();
  repo.git('remote', 'add', 'upstream', upstream.path);
  repo.git('fetch', '-q', 'upstream');
  return { upstream, fork, repo };
}

function withOwnTopic() {
  const origin = Repo.classic().clone('--bare');
  const repo = origin.clone();
  repo.commitOn('topic:master', 'Work', { 'work.txt': 'work\n' });
  return { origin, repo };
}

describe('publishing', () => {
  afterEach(closeAll);

  scenario(
    'connectForge',
    'never offers the address that the policy names, and says which forges it knows',
    async () => {
      const { repo } = teamClone(Repo.classic(), 'https://gitea.example.com/acme/shop.git');
      repo.write({ '.branchwise.json': '{"forge": {"url": "https://gitea.elsewhere.example/acme/shop"}}' });
      await openInEditor(repo);
      const site = 'Which site do you want to connect to?';
      await converse('connectForge', {}, dismisses(site, 'https://gitea.example.com'));
      repo.write({ '.branchwise.json': '{"forge": {"kind": "azure"}}' });
      assert.match(await refusal('connectForge', {}), /connects to GitHub, GitLab and Gitea, and not to azure/);
    },
  );

  scenario('push', 'shows the push first, and sets the upstream', async () => {
    const { origin, repo } = withOwnTopic();
    await openInEditor(repo);
    await converse(
      'push',
      {},
      ticks('Push which branches?', 'topic'),
      runs('Push topic', ['Push topic to origin', 'Let topic follow origin/topic']),
    );
    assert.equal(origin.oid('topic'), repo.oid('topic'));
    assert.deepEqual(await converse('push', {}), ['The remote already has everything.']);
  });

  scenario('requestUnpushed', 'asks about an unknown forge, and moves the commits to a pushed branch', async () => {
    const { repo, upstream } = teamClone(Repo.classic(), 'https://git.example.com/acme/shop.git');
    const commit = repo.commit('Tidy the notes');
    await openInEditor(repo);
    const [before, published] = [repo.state(), branchesOf(upstream)];
    await converse(
      'requestUnpushed',
      {},
      pick('What runs on git.example.com?', 'Something else'),
      runs('Ask for the changes on master by pull request'),
    );
    assert.equal(upstream.oid('fix/tidy-notes'), commit);
    assert.equal(repo.oid('master'), upstream.oid('master'));
    await undoes(repo, before);
    assert.equal(branchesOf(upstream), published);
  });

  scenario('push', 'offers a release’s tag with its branches, long after the notice', async () => {
    const { origin, repo } = maintainerClone();
    repo.commit('Last touch');
    const { app } = await openInEditor(repo);
    await converse(
      'release',
      { branch: 'master' },
      corrects('Release from master', 'v1.0', /already a tag v1\.0/, 'v1.1'),
      runs('Release v1.1 from master'),
    );
    assert.match((await nodes(app, 'journal'))[0].context, /pushable/);
    await converse('push', {}, ticks('Push which branches?', 'v1.1'), runs('Push master, v1.1, maint-1.0 and maint'));
    assert.deepEqual([origin.oid('v1.1^{}'), origin.oid('master')], [repo.oid('master'), repo.oid('master')]);
  });

  scenario('catchUp', 'redoes the merges after a refused push', async () => {
    const { origin, repo } = maintainerClone(waiting());
    await openInEditor(repo);
    await converse('mergeUp', { branch: 'maint' }, runs(/^Merge maint upwards/));
    const theirs = pushAsColleague(origin, 'master', 'Theirs');
    assert.match(await refusal('push', { branch: 'master' }, ['Fetch and Redo…']), /^origin has commits on master/);
    await converse('catchUp', {}, runs('Bring the server’s new commits into master'));
    assert.deepEqual([repo.oid('master^'), repo.oid('next')], [theirs, repo.oid('master')]);
  });

  scenario('addToTopic', 'comes first for an edit to the files of an open request', async () => {
    const { origin, repo } = maintainerClone();
    repo.commitOn('fix/five:maint', 'Fix five', { 'app.js': lines({ 5: 'fixed' }) });
    repo.git('push', '-qu', 'origin', 'fix/five');
    const { opened } = await openInEditor(repo.stage({ 'app.js': lines({ 15: 'too' }) }));
    opened.scm.inputBox.value = 'Fix fifteen too';
    await eventually(() => assert.equal(opened.topicInReview, 'fix/five'));
    await converse(
      'commitOnOlder',
      { into: 'maint' },
      accepts('Where should the fix go?', 'Add to fix/five and push'),
      escapes('Add to fix/five and push'),
    );
    const [told] = await converse('addToTopic', {}, runs('Add to fix/five and push'));
    assert.match(told, /pull request into maint is up to date/);
    assert.equal(origin.show('fix/five:app.js'), lines({ 5: 'fixed', 15: 'too' }));
  });

  scenario('openRequest', 'asks which site an alias is, and pushes the topic', async () => {
    const { repo, upstream } = teamClone(Repo.classic(), 'work:acme/shop.git');
    repo.commitOn('my-topic:master', 'Work');
    await openInEditor(repo);
    await converse(
      'openRequest',
      { branch: 'my-topic' },
      accepts('Ask for my-topic to be merged into which branch?', 'master'),
      corrects('Which site does the SSH host “work” stand for?', 'github', /no web address/, 'https://git.example.com'),
      pick('What runs on git.example.com?', 'Something else'),
      runs('Ask for my-topic to be merged into master'),
    );
    assert.equal(upstream.oid('my-topic'), repo.oid('my-topic'));
    assert.equal(repo.git('config', 'branchwise.forgeUrl'), 'https://git.example.com');
  });

  scenario('switchTopic', 'takes the user’s changes along', async () => {
    const { repo } = withOwnTopic();
    await openInEditor(repo.write({ 'notes.txt': 'mine\n' }));
    await converse('switchTopic', {}, pick('Switch to which topic?', 'topic'));
    assert.deepEqual([repo.current, repo.git('status', '-s')], ['topic', ' M notes.txt']);
  });

  scenario('fetchWholeHistory', 'is a click on the notice about a shallow clone', async () => {
    const repo = Repo.classic().clone('--depth=1');
    const { app } = await openInEditor(repo);
    assert.equal((await nodes(app, 'branches'))[0].click, 'fetchWholeHistory');
    await converse('fetchWholeHistory', {});
    assert.equal(repo.git('rev-parse', '--is-shallow-repository'), 'false');
    assert.deepEqual((await labels(app, 'branches')).slice(0, 3), ['next', 'master', 'maint']);
  });

  scenario('requestPull', 'drafts the mail for a published topic', async () => {
    const { repo } = withOwnTopic();
    repo.git('push', '-q', 'origin', 'topic');
    await openInEditor(repo);
    await converse('requestPull', {}, pick('Ask for which topic to be pulled?', 'topic'));
    assert.match(activeText(), / topic\n[^]*work\.txt/);
  });

  scenario('exportPatches', 'writes a series, and opens its cover letter', async () => {
    const { repo } = withOwnTopic();
    await openInEditor(repo);
    const [told] = await converse(
      'exportPatches',
      {},
      pick('Export which topic?', 'topic'),
      types('Export topic as patches', '1', '1'),
      runs('Export topic as patches, version 1'),
    );
    assert.match(told, /The files are in .*topic-v1\.$/);
    assert.equal(activeTab().label, '0000-cover-letter.patch');
    assertFile(repo, '.git/branchwise/patches/topic-v1/0001-Work.patch');
    await undoes(repo, repo.state());
    assert.equal(repo.git('for-each-ref', 'refs/branchwise/series'), '');
  });
});

describe('a fork', () => {
  afterEach(closeAll);

  scenario(
    'deleteGraduated',
    'takes merged branches off the fork too, which no longer calls them requests',
    async () => {
      const { upstream, fork, repo } = forked();
      const names = ['here', 'only-there', 'added-to', 'gone'];
      for (const name of names) {
        repo.commitOn(`${name}:master`, `Work on ${name}`);
        repo.git('push', '-q', 'origin', name);
        upstream.git('pull', '-q', '--squash', '--no-rebase', repo.path, name);
        upstream.git('commit', '-qm', `Take ${name}`);
      }
      repo.git('branch', '-qD', 'only-there');
      repo.git('fetch', '-q', 'upstream');
      const theirs = pushAsColleague(fork, 'added-to', 'More');
      fork.git('branch', '-qD', 'gone');
      const { app, opened } = await openInEditor(repo);
      opened.findLandings(false);
      const described = async () =>
        (await nodes(app, 'fork')).filter(({ label }) => names.includes(label)).map(({ description }) => description);
      await eventually(async () => assert.deepEqual(await described(), Array(4).fill('rebased into master')));
      const [before, onFork] = [repo.state(), branchesOf(fork)];
      await converse('deleteGraduated', {}, ticks('Delete which topics?', ...names), runs('Delete 4 graduated topics'));
      assert.deepEqual([branchNames(fork), fork.oid('added-to')], [['added-to', 'maint', 'master', 'next'], theirs]);
      assert.deepEqual([branchNames(repo), (await described()).length], [['master'], 1]);
      await undoes(repo, before);
      assert.equal(branchesOf(fork), onFork);
    },
  );

  scenario('syncFork', 'fetches, and fast-forwards the fork', async () => {
    const { upstream, fork, repo } = forked();
    await openInEditor(repo);
    const [before, published] = [repo.state(), branchesOf(fork)];
    upstream.commit('News');
    await converse(
      'syncFork',
      {},
      runs('Synchronise origin with upstream', ['Fast-forward 1 branch on origin: master']),
    );
    assert.equal(fork.oid('master'), upstream.oid('master'));
    await undoes(repo, before);
    assert.equal(branchesOf(fork), published);
  });

  scenario('syncFork', 'takes the chosen branches, and brings the local one forward', async () => {
    const { upstream, fork, repo } = forked();
    await openInEditor(repo);
    const maint = fork.oid('maint');
    upstream.commit('News');
    upstream.commitOn('maint', 'A fix');
    const title = 'Synchronise origin with upstream';
    await converse(
      'syncFork',
      {},
      pick(title, 'Choose the branches…'),
      ticks('Synchronise which branches?', 'master'),
      pick(title, 'Also fast-forward your local master'),
      runs(title, ['Fast-forward 1 branch on origin: master', 'Fast-forward your master to upstream/master']),
    );
    assert.deepEqual([repo.oid('master'), fork.oid('maint')], [upstream.oid('master'), maint]);
  });

  scenario('resolveDiverged', 'discards the fork’s commits, and undo pushes them back', async () => {
    const { upstream, fork, repo } = forked();
    const own = repo.commit('Mine');
    repo.git('push', '-q', 'origin', 'master');
    upstream.commit('Theirs');
    repo.git('fetch', '-q', 'upstream');
    const { app } = await openInEditor(repo);
    const before = repo.state();
    await converse(
      'resolveDiverged',
      (await nodes(app, 'fork'))[0],
      pick('master has diverged', 'Discard the fork’s commits'),
      runs('Discard the fork’s commits on master'),
    );
    assert.equal(fork.oid('master'), upstream.oid('master'));
    await undoes(repo, before);
    assert.equal(fork.oid('master'), own);
  });

  scenario('resolveDiverged', 'merges what reached the fork after the last fetch too', async () => {
    const { upstream, fork, repo } = forked();
    const elsewhere = pushAsColleague(fork, 'master', 'From another computer');
    const theirs = upstream.commit('Theirs');
    await openInEditor(repo);
    await converse(
      'resolveDiverged',
      { branch: 'master' },
      pick('master has diverged', 'Merge upstream into it'),
      runs('Merge upstream/master into the fork’s master'),
    );
    assert.ok(fork.contains('master', elsewhere) && fork.contains('master', theirs));
  });
});

describe('a command that cannot be carried out', () => {
  afterEach(closeAll);

  it('says so before its first question, with a button for the way out', async () => {
    await openInEditor(waiting().write({ 'notes.txt': 'mine\n' }));
    assert.match(await refusal('release', { branch: 'master' }, ['Merge Upwards…']), /would lose those fixes/);
    assert.match(await refusal('bisect', {}, ['Stash and Try Again', 'Open Source Control']), /uncommitted changes/);
    assert.match(await refusal('push', {}, ['Add Remote…']), /no remote/);
  });
});

describe('taking other people’s work', () => {
  afterEach(closeAll);

  scenario('mergeFromUrl', 'takes the address and the branch on one line', async () => {
    const repo = Repo.classic();
    const theirs = repo.clone();
    const commit = theirs.commitOn('idea:master', 'An idea');
    await openInEditor(repo);
    const before = repo.state();
    await converse(
      'mergeFromUrl',
      {},
      types('Merge a topic from a URL', `${theirs.path} idea`),
      accepts('Merge idea into which branch?', 'next'),
      runs(/^Merge idea from .* into next$/),
    );
    assertContains(repo, 'next', commit);
    await undoes(repo, before);
  });

  scenario('applyPatches', 'applies a folder of patches to a new topic', async () => {
    const { repo } = withOwnTopic();
    repo.commitOn('topic', 'Tidy up');
    repo.git('format-patch', '-q', '--cover-letter', 'master..topic');
    await openInEditor(repo);
    const before = repo.state();
    await converse(
      'applyPatches',
      {},
      pick('Apply patches', 'Every patch in a folder…'),
      acceptsFolder('A folder of patches'),
      accepts('Which branch were the patches made for?', 'master'),
      types('Apply patches', 'mailed', 'work'),
      runs('Apply patches to mailed'),
    );
    assert.equal(repo.show('mailed:work.txt'), 'work\n');
    await undoes(repo, before);
  });

  /** The branch vendor has a history of its own, in which app.js is what master started from. */
  function withVendorBranch() {
    const repo = Repo.classic();
    repo.git('branch', 'vendor', repo.git('commit-tree', '-m', 'As delivered', 'maint^{tree}'));
    return repo;
  }

  scenario('importSource', 'ties an unrelated history to the mainline without changing a file', async () => {
    const repo = withVendorBranch();
    await openInEditor(repo);
    const before = repo.state();
    await converse(
      'importSource',
      {},
      pick('Import from an outside source', /^Tie an unrelated history/),
      types('Tie another history to master', 'vendor', 'vendor'),
      runs('Tie the history of vendor to master'),
    );
    assertContains(repo, 'master', 'vendor');
    assert.deepEqual(repo.state().files, before.files);
    await undoes(repo, before);
  });

  scenario('showVendorChanges', 'shows what differs from the delivered source', async () => {
    const repo = withVendorBranch();
    repo.git('merge', '-q', '--allow-unrelated-histories', '-s', 'ours', 'vendor');
    await openInEditor(repo);
    await converse('showVendorChanges', {});
    await eventually(() => assert.match(activeTab().label, /^Local changes: vendor ↔ master \(1 file/));
  });
});
