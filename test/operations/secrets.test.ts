// A token in a remote's address reaches no file of ours, no mail, no log and no message.
import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { planPush } from '../../src/operations/pushes/push';
import { pullRequestText } from '../../src/operations/requestPull';
import { findGraduates, planDeleteGraduated } from '../../src/operations/topics/deleteGraduated';
import { withoutCredentials } from '../../src/util/credentials';
import { cli, open, perform, snapshot } from '../support/core';
import { addRemote, forkClone } from '../support/forks';
import { Repo } from '../support/repo';

const TOKEN = 'made-up-token';
const ADDRESS = `https://dev:${TOKEN}@git.example.com/acme/shop.git`;

function assertNoToken(repo, ...texts) {
  const files = readdirSync(join(repo.path, '.git/branchwise'), { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => readFileSync(join(entry.parentPath, entry.name), 'utf8'));
  for (const text of [...texts, ...files]) assert.doesNotMatch(text, new RegExp(TOKEN));
}

describe('a token', () => {
  it('is taken out of every form of address, and the rest stays', () => {
    for (const [given, shown] of [
      [`fatal: unable to access '${ADDRESS}/'`, "fatal: unable to access 'https://git.example.com/acme/shop.git/'"],
      [`https://${TOKEN}@example.com/a`, 'https://example.com/a'],
      [`https://dev@corp.example:${TOKEN}@example.com/a`, 'https://example.com/a'],
      [`ssh://git:${TOKEN}@example.com:22/a`, 'ssh://git@example.com:22/a'],
      [`https://example.com/a?private_token=${TOKEN}&b=1`, 'https://example.com/a?private_token=&b=1'],
      ['git@example.com:acme/shop.git', 'git@example.com:acme/shop.git'],
      ['https://example.com/@scope/a', 'https://example.com/@scope/a'],
    ])
      assert.equal(withoutCredentials(given), shown);
  });

  it('is cleaned out of an earlier release’s upstream.json, whose record still counts', () => {
    const project = Repo.classic().branch('gone');
    const { repo, upstream, fork } = forkClone(project);
    addRemote(repo, 'upstream', ADDRESS, upstream);
    const stored = { url: ADDRESS, refs: { 'refs/heads/gone': [project.oid('gone')] } };
    repo.write({ '.git/branchwise/upstream.json': JSON.stringify(stored) });
    upstream.git('branch', '-D', 'gone');
    repo.git('fetch', '-q', '--prune', 'upstream');
    const { out, err } = cli(repo, ['sync-fork', '--yes']);
    assert.equal(fork.git('branch', '--list', 'gone'), '');
    assertNoToken(repo, out, err);
  });

  it('that insteadOf adds stays out of the request to pull', async () => {
    const { repo, fork } = forkClone();
    repo.commitOn('topic:master', 'Add a thing');
    await perform(repo, (s) => planPush(s, ['refs/heads/topic']));
    // Git prints a file address with its user and password, and ignores them when it connects.
    repo.git('remote', 'set-url', 'origin', 'short:shop');
    repo.git('config', `url.file://dev:${TOKEN}@localhost${fork.path}.insteadOf`, 'short:shop');
    assert.match(repo.git('request-pull', 'master', 'short:shop', 'topic'), new RegExp(TOKEN));
    const text = await pullRequestText(await snapshot(repo), 'topic');
    assert.match(text, /Add a thing/);
    assertNoToken(repo, text);
  });

  it('stays out of the log and of an error', async () => {
    const logged = [];
    const options = { env: { GIT_ALLOW_PROTOCOL: 'file' }, log: (args) => logged.push(args.join(' ')) };
    const { git } = await open(Repo.classic(), options);
    const error = await git.run(['rev-parse', '--verify', ADDRESS, ADDRESS]).catch((thrown) => thrown);
    assert.match(logged.at(-1), /git\.example\.com/);
    assert.doesNotMatch([...logged, error.message, error.output].join(), new RegExp(TOKEN));
  });

  it('stays out of the journal when it is a deleted branch’s remote', async () => {
    const repo = Repo.classic();
    repo.commitOn('topic:master', 'Work');
    repo.merge('topic');
    repo.git('config', 'branch.topic.remote', ADDRESS);
    await perform(repo, async (s) => planDeleteGraduated(s, await findGraduates(s)));
    assert.equal(repo.git('branch', '--list', 'topic'), '');
    assertNoToken(repo);
  });
});
