// Operations that a released version finished or left stopped.
import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { conflicting, runner, undo, waiting } from '../support/core';
import { hasReleasedSource, RELEASES, startWithReleased } from '../support/released';
import { checkpoint, lines, Repo, tempFolder } from '../support/repo';

const app = (changes) => ({ 'app.js': lines(changes) });
const dirty = (repo) => repo.stage({ 'extras.js': 'staged' }).write({ 'extras.js': 'edited', untracked: 'mine' });
const mergeUp = () => ({ planner: 'planMergeUp', args: [] });

function withTopic() {
  const repo = conflicting();
  repo.commitOn('topic:master', 'Topic’s way', app({ 5: 'topic' }));
  repo.commitOn('topic', 'More', { more: 'more' });
  return repo;
}

/** `only` names the one version that can get there. `result` names a file on a branch, and what it holds once the operation is through. */
const CASES = {
  'a merge in the user’s work tree': { prepare: conflicting, request: mergeUp, result: ['next:app.js', 'resolved'] },
  'a merge with a stash': {
    prepare: () => dirty(conflicting().branch('mine').on('mine')),
    request: mergeUp,
    room: 'stash',
    result: ['next:app.js', 'resolved'],
  },
  'a merge in the separate worktree': {
    prepare: () => dirty(conflicting()),
    request: mergeUp,
    room: 'worktree',
    result: ['next:app.js', 'resolved'],
  },
  'a merge that waits for the choice of a place': {
    prepare: () => dirty(conflicting()),
    request: mergeUp,
    result: ['next:app.js', 'resolved'],
  },
  'a merge killed in the private worktree': {
    only: '0.1.0',
    prepare: () => dirty(waiting()),
    request: mergeUp,
    killAfter: 'merge',
    result: ['next:app.js', lines({ 5: 'fixed' })],
  },
  'a merge killed before it began in the private worktree': {
    only: '0.1.0',
    prepare: waiting,
    request: mergeUp,
    killAfter: 'symbolic-ref',
    result: ['next:app.js', lines({ 5: 'fixed' })],
  },
  'a merge that a hook refused in the private worktree': {
    only: '0.1.0',
    prepare() {
      const repo = waiting();
      repo.commitOn('next', 'Cook');
      return repo
        .write({ '.git/info/exclude': 'tool', tool: '' })
        .hook('commit-msg', 'test -f tool || test $(git branch --show-current) = master');
    },
    request: mergeUp,
    result: ['next:app.js', lines({ 5: 'fixed' })],
  },
  'a merge killed after its branch had moved': {
    only: '0.2.0',
    prepare: () => dirty(waiting()),
    request: mergeUp,
    killAfter: 'update-ref',
    result: ['next:app.js', lines({ 5: 'fixed' })],
  },
  'a commit on the older branch': {
    prepare: () =>
      conflicting()
        .stage(app({ 5: 'fixed' }))
        .write({ 'notes.txt': 'mine' }),
    request: () => ({ planner: 'planCommitOnOlder', args: ['Fix', { branch: 'maint' }] }),
    room: 'stash',
    result: ['next:app.js', 'resolved'],
  },
  'a cherry-pick': {
    prepare: withTopic,
    request: (repo) => ({ planner: 'planPickDown', args: [[repo.oid('topic~'), repo.oid('topic')], ['maint']] }),
    result: ['maint:more', 'more'],
  },
  'a revert': {
    prepare() {
      const repo = conflicting();
      repo.commit('Again', app({ 5: 'again' }));
      return repo;
    },
    request: (repo) => ({ planner: 'planRevertCommit', args: [repo.oid('master~'), 'master'] }),
    result: ['master:app.js', 'resolved'],
  },
  'a rebase': {
    prepare: withTopic,
    request: () => ({ planner: 'planMoveTopic', args: ['topic', 'maint'] }),
    result: ['topic:app.js', 'resolved'],
  },
  'a series of patches': {
    prepare: withTopic,
    request: (repo) => ({
      planner: 'planApplyPatches',
      args: [repo.git('format-patch', '-2', '-o', tempFolder(), 'topic').split('\n'), 'new', 'maint'],
    }),
    result: ['new:more', 'more'],
  },
  'a finished commit on the older branch': {
    prepare: () =>
      Repo.classic()
        .stage(app({ 5: 'fixed' }))
        .write(app({ 5: 'fixed', 6: 'mine' })),
    request: () => ({ planner: 'planCommitOnOlder', args: ['Fix', { branch: 'maint' }] }),
    isFinished: true,
    result: ['next:app.js', lines({ 5: 'fixed' })],
  },
};

for (const [release, { journal }] of Object.entries(RELEASES)) {
  describe(`a journal of version ${release} with`, () => {
    before(function () {
      // 0.1.0 cannot run a cherry-pick in a reftable repository.
      if (!hasReleasedSource(release) || (release === '0.1.0' && process.env.GIT_DEFAULT_REF_FORMAT === 'reftable'))
        this.skip();
    });

    for (const [name, { only, prepare, request, room, killAfter, isFinished, result }] of Object.entries(CASES)) {
      if (only && only !== release) continue;

      function leaveByReleased() {
        const repo = prepare();
        const before = repo.state();
        startWithReleased(release, repo, { ...request(repo), room, killAfter });
        const [file] = readdirSync(join(repo.path, '.git/branchwise/journal'));
        const { version, status } = JSON.parse(repo.read(`.git/branchwise/journal/${file}`));
        assert.deepEqual({ version, status }, { version: journal, status: isFinished ? 'done' : 'active' });
        return { repo, before, restore: checkpoint(repo.path) };
      }

      let left;
      /** Made once for both tests. The journal holds the repository's path, so a copy elsewhere would not do. */
      function leftByReleased() {
        left?.restore();
        return (left ??= leaveByReleased());
      }

      it(`${name} can be ${isFinished ? '' : 'continued and '}undone`, async () => {
        const { repo, before } = leftByReleased();
        const engine = await runner(repo);
        while (engine.journal.open()) {
          const { stop, checkout } = await engine.resume({ resolveIn: room ? undefined : 'own' });
          assert.ok(!stop || stop.reason === 'conflict', stop?.message);
          if (stop) new Repo(checkout.path).stage({ 'app.js': 'resolved' });
        }
        assert.equal(repo.show(result[0]), result[1]);
        await undo(repo);
        assert.deepEqual(repo.state(), before);
      });

      if (isFinished) continue;
      it(`${name} can be aborted`, async () => {
        const { repo, before } = leftByReleased();
        await (await runner(repo)).abort();
        assert.deepEqual(repo.state(), before);
      });
    }
  });
}
