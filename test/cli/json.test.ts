// Every command prints one object with --json, in the published form: also for a real run, a stop and an error.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { cli, conflicting, waiting } from '../support/core';
import { forkClone, pushAsColleague, teamClone } from '../support/forks';
import { lines, Repo, tempFolder } from '../support/repo';

function json(repo, args, type, code = 0) {
  const result = cli(repo, [...args, '--json']);
  assert.equal(result.code, code, result.out + result.err);
  return result.json(type);
}

const commandsIn = ({ next }) => next.map(({ args }) => args.join(' '));

function backporting() {
  const repo = Repo.classic();
  repo.git('config', 'branchwise.flow', 'backport');
  repo.commit('Fix the crash', { 'app.js': lines({ 5: 'fixed' }) });
  return repo;
}

describe('--json', () => {
  it('is taken by the commands that only read or set up, and they keep standard error empty', () => {
    const repo = backporting();
    const run = (type, ...args) => {
      const result = cli(repo, ['--json', ...args]);
      assert.equal(result.err, '', args.join(' '));
      return result.json(type);
    };
    assert.equal(run('StatusJson', 'status', '--deep').flow, 'backport');
    assert.equal(run('CheckJson', 'check', 'HEAD').belongsOn, 'maint');
    assert.equal(run('CheckRangeJson', 'check', 'HEAD~..HEAD').commits[0].subject, 'Fix the crash');
    assert.equal(run('LearnJson', 'learn').habits, false);
    assert.deepEqual(run('BackportsJson', 'backports', '--try').changes[0].outlook, { maint: 'clean' });
    assert.deepEqual(run('DeclinedJson', 'backports', '--decline', 'HEAD').declined, [
      { branch: 'maint', commit: repo.oid('HEAD') },
    ]);
    assert.ok(run('AuditJson', 'audit').findings);
    assert.match(run('ReportJson', 'report').report, /^Topic status/);
    assert.match(run('HookJson', 'hook', 'install', '--block').file, /commit-msg$/);
    assert.equal(run('CheckJson', 'hook', 'run', '.git/COMMIT_EDITMSG').belongsOn, null);
    assert.equal(run('HookJson', 'hook', 'uninstall').installed, false);
    assert.match(run('DemoJson', 'demo', join(tempFolder(), 'shop')).folder, /shop$/);
    assert.match(run('VersionJson', '--version').version, /^\d+\./);
    assert.deepEqual(
      run('HelpJson', 'undo', '-h').commands.map(({ name }) => name),
      ['undo'],
    );
  });

  it('takes a program through a conflict in a separate worktree, to the end and back', () => {
    const repo = conflicting().write({ 'notes.txt': 'mine\n' });
    const before = repo.state();
    assert.equal(json(repo, ['merge-up', '--dry-run'], 'PlanJson').status, 'planned');
    const stopped = json(repo, ['merge-up', '--yes'], 'RunJson', 1);
    const { reason, worktree, incoming, conflicts } = stopped.stop;
    assert.deepEqual([stopped.status, reason, incoming.subject], ['stopped', 'conflict', 'Maint’s way']);
    assert.equal(repo.show(conflicts[0].stages[3].oid), lines({ 5: 'maint' }));
    assert.deepEqual(commandsIn(stopped), ['continue', 'skip', 'abort']);
    assert.deepEqual(json(repo, ['status'], 'StatusJson').operation.stop, stopped.stop);

    new Repo(worktree).git('add', 'app.js');
    assert.ok(commandsIn(json(repo, ['continue'], 'RunJson', 1)).includes('continue --allow-markers'));
    new Repo(worktree).stage({ 'app.js': lines({ 5: 'both' }) });
    const done = json(repo, ['continue'], 'RunJson');
    assert.deepEqual([done.status, done.id, commandsIn(done)], ['done', stopped.id, ['undo']]);
    assert.deepEqual(
      done.changed.map(({ to }) => to),
      [repo.oid('master'), repo.oid('next')],
    );
    assert.equal(json(repo, ['merge-up', '--yes'], 'PlanJson').status, 'nothing-to-do');
    assert.equal(json(repo, ['undo', '--dry-run'], 'PlanJson').steps.length, 2);
    assert.equal(json(repo, ['undo', '--yes'], 'RunJson').status, 'done');
    assert.deepEqual(repo.state(), before);
  });

  it('has a stop’s proposals, and the command that takes them, also where git made the stop', () => {
    const repo = Repo.classic();
    repo.commitOn('maint', 'Change four', { 'app.js': lines({ 4: 'four' }) });
    repo.commit('Fix five', { 'app.js': lines({ 5: 'fixed' }) });
    const stopped = json(repo, ['pick-down', 'master', '--to=maint', '--yes'], 'RunJson', 1);
    assert.equal(repo.show(stopped.stop.conflicts[0].proposal.files['app.js']), lines({ 4: 'four', 5: 'fixed' }));
    assert.equal(commandsIn(stopped)[0], 'continue --accept-proposals');
    assert.equal(json(repo, ['abort'], 'RunJson').status, 'aborted');

    repo.on('maint').attempt('cherry-pick', 'master');
    assert.equal(json(repo, ['status'], 'StatusJson').conflicts[0].proposal.sure, true);
    const done = json(repo, ['continue', '--accept-proposals'], 'RunJson');
    assert.deepEqual([done.status, done.id, done.notes.length], ['done', null, 1]);
  });

  it('keeps what a check prints off standard output, and tells a skip from a clean end', () => {
    const repo = waiting();
    const result = cli(repo, ['merge-up', '--to=master', '--exec', 'echo noise; false', '--yes', '--json']);
    assert.deepEqual([result.code, result.err, result.json('RunJson').stop.hasFailed], [1, 'noise\n', true]);
    const { status, steps } = json(repo, ['skip'], 'RunJson');
    assert.deepEqual([status, steps.map(({ state }) => state)], ['done-in-part', ['done', 'skipped']]);
  });

  it('gives a hook’s refusal as a stop with an error', () => {
    const repo = waiting().hook('commit-msg', 'echo no ticket; exit 1');
    const refused = json(repo, ['merge-up', '--yes'], 'RunJson', 2);
    assert.deepEqual([refused.error.code, refused.stop.hook], ['hook-refused', 'commit-msg']);
    assert.match(refused.error.output, /no ticket/);
    assert.ok(commandsIn(refused).includes('continue --no-verify'));
    const busy = json(repo, ['undo', '--yes'], 'ErrorJson', 2);
    assert.deepEqual([busy.error.code, commandsIn(busy)], ['busy', ['continue', 'abort']]);
  });

  it('names what was pushed, and the requests', () => {
    const { repo } = teamClone(waiting());
    const { pushed, requests } = json(repo, ['merge-up', '--pull-request', '--yes'], 'RunJson');
    assert.deepEqual(pushed, [{ remote: 'origin', ref: `refs/heads/${requests[0].head}` }]);
    const fork = forkClone();
    pushAsColleague(fork.upstream, 'master', 'News');
    assert.equal(json(fork.repo, ['sync-fork', '--dry-run'], 'PlanJson').steps.length, 1);
    assert.equal(json(fork.repo, ['sync-fork', '--yes'], 'RunJson').pushed[0].ref, 'refs/heads/master');
  });

  it('runs nothing without consent', () => {
    const repo = waiting();
    const before = repo.state();
    const declined = cli(repo, ['merge-up', '--json'], { input: 'n\n' });
    assert.equal(declined.json('PlanJson').status, 'declined');
    assert.match(declined.err, /Merge maint into master/);
    assert.match(json(repo, ['merge-up'], 'ErrorJson', 2).error.hint, /--yes/);
    assert.deepEqual(repo.state(), before);
  });

  it('gives every error a code, also one in the arguments', () => {
    const repo = waiting();
    for (const args of [
      [],
      ['stauts'],
      ['status', '--dep'],
      ['pick-down', 'nothing', '--to=maint'],
      ['abort'],
      ['hook'],
    ])
      assert.equal(json(repo, args, 'ErrorJson', 2).error.code, 'bad-input', args.join(' '));
    assert.equal(json(new Repo(), ['status'], 'ErrorJson', 2).error.code, 'no-repository');
    assert.equal(json(repo, ['sync-fork'], 'ErrorJson', 2).error.code, 'refused');
  });
});
