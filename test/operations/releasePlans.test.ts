// A release as one operation: what it lacks, its tag, its push, its pull request, the user's own tool and the merge back.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { planFeatureRelease } from '../../src/operations/releases/featureRelease';
import { readRegrets } from '../../src/operations/releases/readiness';
import { Backporting } from '../support/backports';
import { cli, perform, runner, snapshot, undo } from '../support/core';
import { asColleague, teamClone } from '../support/forks';
import { mergingBack, plain, release, released, serve, withPolicy, withSnapshots } from '../support/releases';
import { lines, Repo, tempFolder } from '../support/repo';

const run = (repo, ...flags) => cli(repo, ['release', '--branch', '1.x', '--yes', ...flags]);
const refsOf = (repo) => repo.git('for-each-ref', 'refs/heads', 'refs/tags');
function refusing(bare, branch) {
  mkdirSync(join(bare.path, 'hooks'), { recursive: true });
  writeFileSync(join(bare.path, 'hooks/update'), `#!/bin/sh\ntest $1 != refs/heads/${branch}\n`, { mode: 0o755 });
}
const tagOf = (repo, name = 'v1.0.3') => repo.git('tag', '-l', '--format=%(objecttype) %(subject)', name);

describe('what a release would lack', () => {
  const regretsOf = async (repo, name) => {
    const known = await snapshot(repo);
    const regrets = await readRegrets(
      known,
      known.integration.find((branch) => branch.name === name),
    );
    return regrets.map(({ kind, commit, from }) => `${kind} ${commit ?? from}`).sort();
  };

  it('is what was asked for, a correction, and what an older branch has, unless it is declined', async () => {
    const project = new Backporting();
    const { repo } = project;
    project.release('v2.0.0');
    const shipped = project.edit('Fix the total', 5);
    project.pick(shipped, '2.0', '-x');
    const correction = project.edit(`Fix the fix\n\nFixes: ${shipped.slice(0, 12)} ("Fix the total")`, 10);
    const asked = project.edit('Handle an empty cart\n\nBackport-to: 2.0', 15);
    const inOlder = project.edit('Round the tax', 20);
    project.pick(inOlder, '1.0', '-x');
    project.edit('Fix a typo that nobody has asked for', 25);
    assert.deepEqual(await regretsOf(repo, '2.0'), [
      `asked-for ${asked}`,
      `correction ${correction}`,
      `in-older ${inOlder}`,
    ]);
    cli(repo, ['backports', '--decline', inOlder, '--to', '2.0']);
    const { code, out } = cli(repo, ['release', '--branch', '2.0', '--yes']);
    assert.deepEqual(
      [code, out.match(/Not in the release/g).length, tagOf(repo, 'v2.0.1')],
      [0, 2, 'commit Fix the total'],
    );
    assert.match(out, new RegExp(`pick-down ${asked.slice(0, 7)} --to 2\\.0`));
  });

  it('is a correction on a newer branch, and an older one’s unmerged fixes, where the project merges upwards', async () => {
    const repo = Repo.classic();
    const fix = repo.commitOn('maint', 'Fix five', { 'app.js': lines({ 5: 'fixed' }) });
    repo.merge('maint');
    const correction = repo.commit(`Fix a crash\n\nFixes: ${fix.slice(0, 12)} ("Fix five")`, {
      'app.js': lines({ 5: 'right' }),
    });
    repo.commitOn('maint', 'Fix more');
    assert.deepEqual(
      [await regretsOf(repo, 'maint'), await regretsOf(repo, 'master')],
      [[`correction ${correction}`], ['in-older maint']],
    );
  });
});

describe('the tag of a release', () => {
  it('is lightweight or annotated as the last one, and undo takes back all of the release', async () => {
    for (const [tag, wanted] of [
      [[], 'commit Release 1.0.3'],
      [['-m', 'Shop VERSION'], 'tag Shop 1.0.3'],
      [['-m', 'Tag release'], 'tag Tag release'],
    ] as [string[], string][]) {
      const repo = released(plain, { tag }).write({ 'mine.txt': 'mine' });
      const before = repo.state();
      await release(repo);
      assert.equal(tagOf(repo), wanted);
      await undo(repo);
      assert.deepEqual(repo.state(), before);
    }
  });

  it('is signed as the last one, and can be left unsigned by one who has no key', () => {
    const [repo, key] = [released(plain), join(tempFolder(), 'key')];
    execFileSync('ssh-keygen', ['-q', '-t', 'ed25519', '-N', '', '-f', key]);
    repo.git('config', 'gpg.format', 'ssh');
    repo.git('-c', `user.signingKey=${key}`, 'tag', '-f', '-s', '-m', 'Shop 1.0.2', 'v1.0.2', 'v1.0.2');
    const before = repo.state();
    assert.match(run(repo).out, /user\.signingKey is not set/);
    cli(repo, ['abort']);
    assert.deepEqual(repo.state(), before);
    assert.equal(run(repo.copy(), '--no-sign').code, 0);
    repo.git('config', 'user.signingKey', key);
    assert.equal(run(repo).code, 0);
    assert.match(repo.git('cat-file', 'tag', 'v1.0.3'), /\nShop 1\.0\.3\n-----BEGIN SSH SIGNATURE/);
  });

  it('has what the user amends in the pause', async () => {
    const repo = withSnapshots();
    assert.equal((await release(repo, { pause: true })).stop.reason, 'check');
    await (await runner(repo.stage({ 'notes/1.0.3.txt': 'By hand\n' }))).resume({ amend: true });
    assert.deepEqual([repo.show('v1.0.3:notes/1.0.3.txt'), repo.oid('v1.0.3')], ['By hand\n', repo.oid('1.x^')]);
  });

  it('of a feature release brings up an old line that is behind, and starts the new one at the version commit', async () => {
    const repo = Repo.init('master');
    for (const version of ['0.9.0', '1.0.0'])
      repo.git('tag', `v${version}`, repo.commit(`Release ${version}`, plain(version)));
    repo.branch('maint').branch('maint-1.0');
    repo.git('tag', 'v1.0.1', repo.commitOn('maint', 'Release 1.0.1', plain('1.0.1')));
    repo.commit('Add something');
    repo.merge('maint');
    await perform(repo, (s) => planFeatureRelease(s, { branch: 'master', tag: 'v1.1.0' }));
    assert.deepEqual(
      [repo.oid('maint-1.0'), repo.oid('maint'), repo.show('maint:VERSION')],
      [repo.oid('v1.0.1'), repo.oid('v1.1.0'), '1.1.0\n'],
    );
  });
});

describe('release on the command line', () => {
  it('shows the version commit in a dry run, and has nothing to do a second time', () => {
    const repo = released(plain);
    const before = repo.state();
    const { versionCommit, releaseNotes } = run(repo, '--dry-run', '--json').json('PlanJson');
    assert.deepEqual(
      [versionCommit.subject, repo.show(versionCommit.files.VERSION), releaseNotes, repo.state()],
      ['Release 1.0.3', '1.0.3\n', '- Fix the total (#7, Test)\n', before],
    );
    assert.equal(run(repo, '--json').json('RunJson').status, 'done');
    assert.match(run(repo).out, /no change since v1\.0\.3/);
    assert.match(run(repo, '--version', '1.0.3').err, /already a tag v1\.0\.3/);
  });

  it('pushes the branches and the tag together', () => {
    const repo = withSnapshots();
    repo.git('tag', '-f', '-m', 'Shop 1.0.2', 'v1.0.2', 'v1.0.2');
    const origin = serve(repo);
    const { code, out } = run(repo, '--push');
    assert.deepEqual([code, out.includes('stand-in')], [0, false]);
    assert.deepEqual([refsOf(origin), tagOf(origin)], [refsOf(repo), 'tag Shop 1.0.3']);
    assert.match(cli(repo, ['undo', '--dry-run']).out, /has been pushed \(.*v1\.0\.3/);
  });

  for (const [what, spoil, words] of [
    ['refuses one branch', (origin) => refusing(origin, 'main'), /refused main/],
    [
      'cannot take them as one',
      (origin) => origin.git('config', 'receive.advertiseAtomic', 'false'),
      /nothing was pushed/,
    ],
    ['has the tag', (origin) => origin.git('tag', 'v1.0.3', 'main'), /origin already has a tag v1\.0\.3/],
  ] as [string, (origin) => unknown, RegExp][])
    it(`pushes nothing to a server that ${what}`, () => {
      const repo = withSnapshots();
      const origin = serve(repo);
      spoil(origin);
      const [before, onServer] = [repo.state(), refsOf(origin)];
      const { code, err } = run(repo, '--push');
      assert.match(err, words);
      cli(repo, ['abort']);
      assert.deepEqual([code, refsOf(origin), repo.state()], [2, onServer, before]);
    });

  it('asks for the version commit on a protected branch, and tags it once that is merged', () => {
    const { repo, upstream } = teamClone(withSnapshots());
    refusing(upstream, '1.x');
    const ask = () => run(withPolicy(repo, 'merge-up'), '--pull-request', '--push');
    assert.match(ask().out, /release v1\.0\.3 again/);
    const asked = upstream.oid('prepare-v1.0.3');
    ask();
    assert.deepEqual([upstream.oid('prepare-v1.0.3'), tagOf(upstream), tagOf(repo)], [asked, '', '']);
    const merged = asColleague(upstream, '1.x', (other) => {
      other.git('merge', '-q', '--squash', 'origin/prepare-v1.0.3');
      other.git('commit', '-qm', 'Release 1.0.3 (#9)');
    });
    assert.match(ask().out, /Next: git branchwise merge-up --from 1\.x/);
    assert.deepEqual([upstream.oid('v1.0.3'), upstream.oid('after-v1.0.3^')], [merged, merged]);
    assert.match(upstream.show('after-v1.0.3:gradle.properties'), /1\.0\.4-SNAPSHOT/);
  });
});

describe('a release tool of the user’s own', () => {
  const edits = 'echo {version} >VERSION; echo built >NOTES';
  function withTool(command) {
    const repo = released(plain, { flow: 'merge-up' }).write({ 'mine.txt': 'mine' });
    repo.git('config', 'branchwise.releaseCommand', command);
    return repo;
  }

  for (const [what, command, tag] of [
    ['only edits', edits, 'commit Release 1.0.3'],
    [
      'commits and tags',
      `${edits}; git add VERSION NOTES; git commit -qm Mine; git tag -m Mine v{version}`,
      'tag Mine',
    ],
  ])
    it(`that ${what} makes the version commit`, async () => {
      const repo = withTool(command).on('main');
      const before = repo.state();
      assert.equal(run(repo).code, 0);
      assert.deepEqual([tagOf(repo), repo.git('diff', '--name-only', 'v1.0.3^', 'v1.0.3')], [tag, 'NOTES\nVERSION']);
      assert.deepEqual([repo.read('VERSION'), repo.contains('main', 'v1.0.3')], ['1.0.3\n', true]);
      await undo(repo);
      assert.deepEqual(repo.state(), before);
    });

  it('that fails stops the release, and abort takes its tag away', () => {
    const repo = withTool('git tag v{version}; echo half >VERSION; false');
    const before = repo.state();
    assert.equal(run(repo).code, 1);
    assert.match(cli(repo, ['abort']).out, /left uncommitted is still in your work tree/);
    assert.deepEqual(repo.state(), { ...before, files: { ...before.files, VERSION: 'half\n' } });
  });

  it('is never taken from the project’s file', () => {
    const repo = released(plain);
    writeFileSync(
      join(repo.path, '.branchwise.json'),
      JSON.stringify({ branches: ['1.x', 'main'], releaseCommand: 'touch ran' }),
    );
    run(repo);
    assert.ok(!repo.has('ran'));
  });
});

describe('the merge back of a release', () => {
  const mergeBack = (repo, ...flags) => cli(repo, ['merge-up', '--from', '1.x', '--to', 'main', '--yes', ...flags]);

  it('is offered, asks before it merges, and keeps the mainline’s version', () => {
    const repo = mergingBack();
    assert.match(run(repo).out, /merges its releases back: git branchwise merge-up --from 1\.x --to main/);
    assert.match(mergeBack(repo).err, /only after a release.*add --anyway/s);
    assert.equal(mergeBack(repo, '--anyway').code, 0);
    assert.deepEqual([repo.contains('main', 'v1.0.3'), repo.show('main:VERSION')], [true, '2.0.0-dev\n']);
  });

  it('is neither offered nor made in a project that has never done so', () => {
    const repo = released(plain);
    assert.doesNotMatch(run(repo).out, /merge-up/);
    assert.match(mergeBack(repo, '--anyway').err, /does not merge upwards/);
  });
});
