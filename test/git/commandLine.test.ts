// Which git is started, and that no list makes its command line longer than Windows allows.
import assert from 'node:assert/strict';
import { chmodSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { inPortions } from '../../src/git/commandLine';
import { Git } from '../../src/git/git';
import { matchMessages, mergeBase, readCommits, searchMessages } from '../../src/git/log';
import { pathsIn, wordsInTree } from '../../src/git/objects';
import { listRefs } from '../../src/git/refs';
import { planPush } from '../../src/operations/pushes/push';
import { cli, perform, planPicks, runner, snapshot } from '../support/core';
import { backporting } from '../support/proposals';
import { Repo, tempFolder } from '../support/repo';

const DEEP = 'packages/storefront/src/components/checkout/payment/providers/legacy';
const many = (length, make) => Array.from({ length }, (_, i) => make(i));
const PATHS = many(450, (i) => `${DEEP}/provider-number-${i}.js`);
const all = (content) => Object.fromEntries(PATHS.map((path) => [path, content]));

describe('the git that is started', () => {
  it('is never the repository’s own, though PATH names the working folder', () => {
    const repo = Repo.classic().write({ git: '#!/bin/sh\ntouch started\n', 'git.exe': '' });
    chmodSync(join(repo.path, 'git'), 0o755);
    const { code } = cli(repo, ['status'], { env: { PATH: ['.', '', process.env.PATH].join(delimiter) } });
    assert.deepEqual([code, repo.has('started')], [0, false]);
  });

  it('is not blamed for a folder that has gone', async () => {
    await assert.rejects(new Git(join(tempFolder(), 'gone')).run(['version']), { kind: 'no-repository' });
  });
});

describe('a command line', () => {
  let repo, git;
  before(() => {
    repo = backporting({
      target: { ...all('old(1);\n'), 'other.js': 'shared();\n' },
      base: all('charge(1);\n'),
      change: all('charge(rounded(1));\n'),
    });
    git = new Git(repo.path);
  });

  it('is refused beyond 32,767 characters, on every platform', async () => {
    await assert.rejects(git.run(['ls-tree', 'HEAD', '--', ...PATHS]), /a command line holds 32767/);
  });

  it('gets a long list in portions that keep its order', () => {
    const portions = inPortions(PATHS);
    assert.deepEqual([portions.length, portions.flat()], [2, PATHS]);
    assert.deepEqual(inPortions([]), []);
  });

  it('does not limit the questions about paths, words, messages, commits or refs', async () => {
    const [tip, base] = [repo.oid('main'), repo.oid('1.0')];
    assert.deepEqual((await pathsIn(git, tip, PATHS)).sort(), PATHS.toSorted());
    assert.equal((await readCommits(git, [tip], [], [...PATHS, 'line\nbreak'])).length, 3);
    assert.deepEqual([...(await wordsInTree(git, tip, ['charge', 'shared'], { endings: ['.js'] }, PATHS))], ['shared']);
    for (const search of [searchMessages, matchMessages]) {
      const found = await search(git, [tip], ['Start', ...PATHS, 'Fix the', 'Start']);
      assert.deepEqual(
        found.map(({ oid }) => oid),
        [tip, base],
      );
    }
    assert.equal(await mergeBase(git, base, ...many(900, () => tip)), base);
    assert.equal((await listRefs(git, 'refs/heads/1.0', ...PATHS, 'refs/heads/main')).size, 2);
  });

  it('does not limit a backport with 450 conflicted files, from its plan to its end', async () => {
    const own = repo.copy();
    const plan = await planPicks(await snapshot(own), [own.oid('main')], ['1.0']);
    assert.equal(plan.steps[0].conflicts.length, 450);
    assert.equal(plan.steps[0].needs.earlier[0].subject, 'Move on');
    await (await runner(own)).start(plan);
    assert.equal(cli(own, ['status', '--json']).json().conflicts.length, 450);
    own.git('checkout', '--theirs', '.');
    own.git('add', '--all');
    assert.equal(cli(own, ['continue']).code, 0);
    assert.equal(own.show(`1.0:${PATHS[449]}`), 'charge(rounded(1));\n');
  });

  it('is the reason that a push of too many refs is refused whole', async () => {
    const server = Repo.classic().clone('--bare');
    const own = server.clone();
    const tags = many(400, (i) => `refs/tags/nightly-build-of-the-storefront-${i}`);
    own.feed(tags.map((tag) => `create ${tag} HEAD\n`).join(''), 'update-ref', '--stdin');
    await assert.rejects(
      perform(own, (known) => planPush(known, tags)),
      /400 refs are too many for one push, so nothing was pushed/,
    );
    assert.equal(server.git('tag'), 'v1.0');
  });
});
