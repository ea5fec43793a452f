// Under drawn drivers, attributes and settings, merges and picks give what plain git gives, and looking changes nothing.
import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { cli, drawing, inTurn } from '../support/core';
import { BRANCHES, buildDrawn, checkOutAfresh, chosen, drawnRepository } from '../support/drawn';

const LAYOUT = ['--branches', BRANCHES.join()];

/** A merge's author date is the time at which it was made. */
const historyOf = (repo) =>
  BRANCHES.map((branch) => [
    branch,
    repo
      .git('log', '--encoding=UTF-8', '--first-parent', '--format=%x01%p%x02%ad%x02%T %an <%ae>%n%B', branch)
      .split('\x01')
      .map((commit) => commit.split('\x02'))
      .map(([parents, date, rest]) => [parents.includes(' ') ? 'a merge' : date, rest]),
  ]);

const unmerged = (repo) => [...new Set(repo.git('ls-files', '-u', '--format=%(path)').split('\n'))].filter(Boolean);

/** The same answer to every conflict, in both clones. */
function resolve(repo) {
  const paths = unmerged(repo);
  repo.stage(Object.fromEntries(paths.map((path) => [path, `# ${repo.git('ls-files', '-u', '--', path).length}\n`])));
  return paths;
}

/** Returns the files that conflicted, for each stop. */
function byHand(repo, steps) {
  const stops = [];
  for (const [branch, ...command] of steps) {
    if (checkOutAfresh(repo, branch).attempt(...command)) continue;
    if (unmerged(repo).length) stops.push(resolve(repo));
    const isEmptyPick = command[0] === 'cherry-pick' && repo.attempt('diff', '--cached', '--quiet');
    // Git itself refuses some of these repositories, whose files look modified straight after a checkout.
    fc.pre(repo.attempt(command[0], isEmptyPick ? '--skip' : '--continue'));
  }
  return stops;
}

function byBranchwise(repo, args) {
  const stops = [];
  let result = cli(repo, [...args, ...LAYOUT, '--yes', '--stash']);
  while (result.code === 1 && unmerged(repo).length) {
    stops.push(resolve(repo));
    result = cli(repo, ['continue', '--leave-unstaged']);
  }
  assert.equal(result.code, 0, result.out + result.err);
  return stops;
}

function assertSameAsGit(repo, args, steps) {
  const twin = repo.copy();
  const stops = byHand(twin, steps);
  assert.deepEqual(byBranchwise(repo, args), stops);
  assert.deepEqual(historyOf(repo), historyOf(twin));
}

const bytesOf = ({ path }) =>
  Object.fromEntries(
    readdirSync(path, { recursive: true, withFileTypes: true })
      .filter((entry) => entry.isFile())
      .map((entry) => join(entry.parentPath, entry.name).slice(path.length + 1))
      .filter((name) => !/^\.git[/\\](objects|branchwise)/.test(name))
      .map((name) => [name, readFileSync(join(path, name), 'latin1')]),
  );

describe('under any drivers, attributes and settings', function () {
  this.timeout(0);

  it('a merge upwards makes the commits that git makes', () => {
    const check = fc.constantFrom([], ['--exec', 'true']);
    const property = fc.property(drawnRepository, check, (drawn, flags) =>
      assertSameAsGit(
        buildDrawn(drawn),
        ['merge-up', ...flags],
        [
          ['master', 'merge', '--no-edit', 'maint'],
          ['next', 'merge', '--no-edit', 'master'],
        ],
      ),
    );
    const examples = [
      [chosen(['ours', 'plain', 'plain'], 'maint'), ['--exec', 'true']],
      [chosen(['plain', 'plain', 'filtered'], 'next', 'merge.renormalize'), []],
    ];
    fc.assert(property, { ...drawing(), examples });
  });

  it('a backport makes the commits that git makes', () => {
    const property = fc.property(drawnRepository, fc.subarray(['--signoff']), (drawn, flags) => {
      const repo = buildDrawn(drawn);
      const commits = repo.git('rev-list', '--reverse', `-${drawn.edits[2].length}`, 'next').split('\n');
      assertSameAsGit(
        repo,
        ['pick-down', ...commits, '--to', 'maint,master', ...flags],
        ['maint', 'master'].flatMap((branch) => commits.map((oid) => [branch, 'cherry-pick', '-x', ...flags, oid])),
      );
    });
    const examples = [[chosen(['plain', 'plain', 'npm'], 'next', 'trailer.sign.command'), []]];
    fc.assert(property, { ...drawing(), examples });
  });

  it('looking runs no driver, and leaves every byte alone', () => {
    const next = inTurn([
      'status --deep',
      'merge-up --dry-run',
      'pick-down next master --to maint --dry-run',
      'backports',
      'audit',
      'check next',
    ]);
    const property = fc.property(drawnRepository, (drawn) => {
      const repo = buildDrawn(drawn).branch('topic', 'maint');
      repo.write({ 'lib/lock.txt': `mine\n${repo.read('lib/lock.txt')}`, 'untracked.txt': 'mine\n' });
      const before = bytesOf(repo);
      const [, command] = next();
      const { code, err } = cli(repo, [...command.split(' '), ...LAYOUT]);
      assert.ok(code < 2, `${command}: ${err}`);
      assert.deepEqual(bytesOf(repo), before, command);
    });
    fc.assert(property, drawing(36));
  });
});
