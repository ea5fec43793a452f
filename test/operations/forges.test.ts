import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Config } from '../../src/git/config';
import { Git } from '../../src/git/git';
import { forgeOf } from '../../src/operations/pullRequests/forge';
import { requestAddress, requestPage } from '../../src/operations/pullRequests/requestUrl';
import { parsePolicy } from '../../src/workflow/policy/parser';
import { tempFolder } from '../support/repo';

const TEXT = { head: 'fix/a', base: '1.x', title: 'A&B', body: '' };

/** Git uses an SSH client whose configuration has these lines. */
function withSshConfig(text) {
  const file = join(tempFolder(), 'ssh_config');
  writeFileSync(file, text);
  return `core.sshcommand\nssh -F "${file.replaceAll('\\', '/')}"\0`;
}

function forge(urls, { policy = {}, more = '', ssh = '' } = {}) {
  const settings = Object.entries(urls).map(([name, url]) => `remote.${name}.url\n${url}\0`);
  const config = new Config(settings.join('') + withSshConfig(ssh) + more);
  return forgeOf({ config, policy, remotes: Object.keys(urls), repository: { git: new Git(tempFolder()) } } as never);
}

const address = async (urls, { text = TEXT, ...options } = {}) => requestAddress(await forge(urls, options), text).url;

const GITHUB = 'https://github.com/acme/shop/compare/1.x...fix/a?expand=1&title=A%26B';
const GITLAB =
  '/-/merge_requests/new?merge_request[source_branch]=fix%2Fa&merge_request[target_branch]=1.x&merge_request[title]=A%26B';
const SERVER = '/repos/shop/pull-requests?create&sourceBranch=fix%2Fa&targetBranch=1.x';
const AZURE = 'https://dev.azure.com/acme/web/_git/shop/pullrequestcreate?sourceRef=fix%2Fa&targetRef=1.x';

describe('the address of a new pull request', () => {
  for (const [remote, expected] of Object.entries({
    'https://me:secret@github.com/acme/shop.git/': GITHUB,
    'git@github.com:acme/shop.git': GITHUB,
    'github-work:acme/shop': undefined,
    'gitlab:team/shop': undefined,
    'git@github.com-acme-corp:acme/shop': undefined,
    'ssh://git@ssh.github.com:443/acme/shop.git': GITHUB,
    'ssh://git@gitlab.example.com:2222/a/b/shop.git': `https://gitlab.example.com/a/b/shop${GITLAB}`,
    'http://gitlab.example.com:8080/a/b/shop': `http://gitlab.example.com:8080/a/b/shop${GITLAB}`,
    'git@bitbucket.org:acme/shop.git':
      'https://bitbucket.org/acme/shop/pull-requests/new?source=fix%2Fa&dest=acme%2Fshop%3A1.x',
    'https://example.com/git/scm/acme/shop.git': `https://example.com/git/projects/ACME${SERVER}`,
    'ssh://git@example.com:7999/~me/shop.git': `https://example.com/users/me${SERVER}`,
    'https://codeberg.org/acme/shop': 'https://codeberg.org/acme/shop/compare/1.x...fix/a?title=A%26B',
    'git@ssh.dev.azure.com:v3/acme/web/shop': AZURE,
    'https://acme@dev.azure.com/acme/web/_git/shop': AZURE,
    'git@git.example.com:acme/shop.git': undefined,
    'C:\\repos\\shop': undefined,
    '/srv/git/shop.git': undefined,
  }))
    it(`for ${remote}`, async () => assert.equal(await address({ origin: remote }), expected));

  it('names the fork, by its remote or its push address', async () => {
    const fromFork = GITHUB.replace('...', '...dev:');
    assert.equal(await address({ upstream: 'git@github.com:acme/shop', origin: 'git@github.com:dev/shop' }), fromFork);
    const more = 'remote.origin.pushurl\ngit@github.com:dev/shop\0';
    assert.equal(await address({ origin: 'https://github.com/acme/shop' }, { more }), fromFork);
    const gitlab = { upstream: 'git@gitlab.com:a/b/shop', origin: 'git@gitlab.com:dev/shop' };
    assert.equal(await address(gitlab), `https://gitlab.com/dev/shop${GITLAB}`);
  });

  it('follows a shorthand, the policy and the user’s answer', async () => {
    assert.equal(await address({ origin: 'gh:acme/shop' }, { more: 'url.git@github.com:.insteadof\ngh:\0' }), GITHUB);
    const origin = 'git@ssh.example.com:a/shop.git';
    const policy = { forge: { kind: 'gitlab', url: 'https://example.com/lab/a/shop' } };
    assert.equal(await address({ origin }, { policy }), `https://example.com/lab/a/shop${GITLAB}`);
    assert.equal(
      await address({ upstream: origin, origin: 'git@ssh.example.com:dev/shop' }, { policy }),
      `https://example.com/lab/dev/shop${GITLAB}`,
    );
    assert.equal(
      await address({ origin }, { more: 'branchwise.forge\ngitlab\0' }),
      `https://ssh.example.com/a/shop${GITLAB}`,
    );
  });

  it('is on the server that git would reach, and never on a public one that the name only resembles', async () => {
    const corporate = `https://gitlab.corp.example/team/shop${GITLAB}`;
    for (const short of ['gitlab:', 'https://gitlab.com/'])
      assert.equal(
        await address({ origin: `${short}team/shop` }, { more: `url.git@gitlab.corp.example:.insteadof\n${short}\0` }),
        corporate,
      );
    const ssh = 'Host gitlab gitlab.com\n HostName gitlab.corp.example\nHost Work\n HostName ssh.github.com\n';
    assert.equal(await address({ origin: 'gitlab:team/shop' }, { ssh }), corporate);
    assert.equal(await address({ origin: 'git@gitlab.com:team/shop' }, { ssh }), corporate);
    assert.equal(await address({ origin: 'Work:acme/shop' }, { ssh }), GITHUB);
    const tunnel = 'Host gitlab.corp.example\n HostName 127.0.0.1\n';
    assert.equal(await address({ origin: 'git@gitlab.corp.example:team/shop' }, { ssh: tunnel }), corporate);
  });

  it('is on the project’s site where only fetches go to a mirror', async () => {
    const more = 'url.https://cache.example.com/gh/.insteadof\ngh:\0url.git@github.com:.pushinsteadof\ngh:\0';
    assert.equal(await address({ origin: 'gh:acme/shop' }, { more }), GITHUB);
  });

  it('waits for the user to say which site an unknown alias is', async () => {
    const origin = 'work:acme/shop';
    assert.equal((await forge({ origin })).alias, 'work');
    assert.equal(await address({ origin }, { more: 'branchwise.forgeurl\nhttps://github.com\0' }), GITHUB);
  });

  it('keeps every value as it is, fits what Windows can open, and gives the rest for pasting', async () => {
    const github = await forge({ origin: 'git@github.com:acme/shop' });
    for (const body of ['One line\n'.repeat(5000).trim(), '修复'.repeat(900), '🎉'.repeat(900)]) {
      const text = { head: 'fix/#1&é', base: '1.x', title: 'a+b = 100% (#2) 🎉', body };
      const { url, rest } = requestAddress(github, text);
      const { pathname, searchParams } = new URL(url);
      assert.equal(decodeURIComponent(pathname), '/acme/shop/compare/1.x...fix/#1&é');
      assert.equal(searchParams.get('title'), text.title);
      assert.ok(url.length > 1900 && url.length <= 2000, `${url.length} characters`);
      assert.equal(searchParams.get('body') + (body.includes('\n') ? '\n' : '') + rest, body);
    }
    const title = '修复'.repeat(120);
    const { url, rest } = requestAddress(github, { ...TEXT, title, body: 'Why' });
    assert.deepEqual([url.length <= 2000, rest], [true, `${title}\n\nWhy`]);
    assert.equal(requestAddress(github, TEXT).rest, undefined);
  });

  it('takes only a web address from the policy', () => {
    const { policy, problems } = parsePolicy('{"forge": {"kind": "github", "url": "command:workbench.action.quit"}}');
    assert.deepEqual(policy, { forge: { kind: 'github' } });
    assert.match(problems[0].message, /https:\/\//);
  });
});

describe('the page of an existing request', () => {
  it('has each forge’s form, and Gerrit has none', () => {
    const project = { host: 'example.com', origin: 'https://example.com', path: ['acme', 'shop'] };
    const pageOn = (kind) => requestPage({ kind, project, remote: 'origin', pushRemote: 'origin' }, '7');
    assert.deepEqual(['github', 'gitea', 'gitlab', 'bitbucket-server', 'gerrit'].map(pageOn), [
      'https://example.com/acme/shop/pull/7',
      'https://example.com/acme/shop/pulls/7',
      'https://example.com/acme/shop/-/merge_requests/7',
      'https://example.com/projects/ACME/repos/shop/pull-requests/7',
      undefined,
    ]);
  });
});
