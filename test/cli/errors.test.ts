// An unexpected error keeps its stack and its cause, and never passes for a missing answer.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { goOnWith } from '../../src/git/caught';
import { BranchwiseError, explainInFull } from '../../src/git/errors';
import { withoutSecrets } from '../../src/util/secrets';
import { takeUnexpected } from '../support/caught';
import { cli, waiting } from '../support/core';
import { withUnusableStore } from '../support/faults';

const TRACED = { env: { BRANCHWISE_TRACE: '1' } };
const MERGE = ['merge-up', '--yes', '--stash'];

describe('an unexpected error', () => {
  it('in a step is named as such, and has its stack behind BRANCHWISE_TRACE', () => {
    const repo = withUnusableStore();
    const plain = cli(repo, [...MERGE, '--json'], { isFaulty: true });
    assert.deepEqual([plain.code, plain.json().error.code], [2, 'internal']);
    assert.match(plain.err, /unexpected error .*BRANCHWISE_TRACE=1/);
    assert.doesNotMatch(plain.err, /\n +at /);
    assert.equal(repo.read('notes.txt'), 'mine\n');
    assert.match(cli(withUnusableStore(), MERGE, TRACED).err, /trace: Error: E[A-Z]+: .*\n +at /);
  });

  it('is kept as the cause of the message that explains it', () => {
    const { code, err } = cli(waiting().write({ '.git/branchwise/locks': '' }), MERGE, TRACED);
    assert.equal(code, 2);
    assert.match(err, /trace: The git directory cannot be written.*\nCaused by: Error: EEXIST.*\n +at .*mkdir/);
  });

  it('is reported where the work goes on without an answer', () => {
    const bug = new TypeError('a bug');
    assert.equal(goOnWith('no answer')(bug), 'no answer');
    assert.deepEqual(takeUnexpected(), [bug]);
    assert.throws(() => goOnWith('no answer')(new BranchwiseError('cancelled', 'Cancelled.')), /Cancelled/);
  });

  it('has no password in its stack, and ends though it is its own cause', () => {
    const error = new Error('https://me:hunter2@example.com/shop');
    error.cause = error;
    assert.match(explainInFull(error), /^Error: https:\/\/example\.com\/shop\n +at /);
  });

  it('is not what a file in place of the demo’s folder gives', () => {
    const repo = waiting();
    assert.equal(cli(repo, ['demo', join(repo.path, 'app.js'), '--json']).json().error.code, 'bad-input');
  });
});

describe('a report of a problem', () => {
  const SECRET = 'S3cr3tS3cr3tS3cr3tS3cr3t';

  it('loses every kind of secret', () => {
    for (const line of [
      `git fetch https://me:${SECRET}@example.com/a.git`,
      `git -c http.extraHeader=Authorization: Basic ${SECRET} fetch`,
      `curl -H "Bearer ${SECRET}"`,
      `NPM_TOKEN=${SECRET}`,
      `"password": "two words ${SECRET}"`,
      `aws_secret_access_key = ${SECRET}`,
      `send-email --smtp-pass ${SECRET}`,
      `remote: ghp_${SECRET} and glpat-${SECRET} were pushed`,
      `-----BEGIN OPENSSH PRIVATE KEY-----\n${SECRET}\n-----END OPENSSH PRIVATE KEY-----`,
      `Author: ${SECRET}@example.com`,
      `at /home/${SECRET}/shop`,
    ])
      assert.doesNotMatch(withoutSecrets(line, `/home/${SECRET}`), /S3cr3t/);
  });

  it('keeps what tells of the problem', () => {
    const text = `git push git@example.com:shop.git ${'1a'.repeat(20)}:refs/heads/fix/token-expiry HEAD@{1} [12 ms, exit 1]`;
    assert.equal(withoutSecrets(text, '/home/me'), text);
  });
});
