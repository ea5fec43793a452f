import assert from 'node:assert/strict';
import { Config } from '../../src/git/config';
import { forgeOf } from '../../src/operations/pullRequests/forge';
import { requestPage, requestUrl } from '../../src/operations/pullRequests/requestUrl';
import { parsePolicy } from '../../src/workflow/policy/parser';

const TEXT = { head: 'fix/a', base: '1.x', title: 'A&B', body: '' };

function address(urls, { policy = {}, text = TEXT, more = '' } = {}) {
  const settings = Object.entries(urls).map(([name, url]) => `remote.${name}.url\n${url}\0`);
  const layout = { config: new Config(settings.join('') + more), policy, remotes: Object.keys(urls) };
  return requestUrl(forgeOf(layout as never), text);
}

const GITHUB = 'https://github.com/acme/shop/compare/1.x...fix/a?expand=1&title=A%26B';
const GITLAB =
  '/-/merge_requests/new?merge_request[source_branch]=fix%2Fa&merge_request[target_branch]=1.x&merge_request[title]=A%26B';
const SERVER = '/repos/shop/pull-requests?create&sourceBranch=fix%2Fa&targetBranch=1.x';
const AZURE = 'https://dev.azure.com/acme/web/_git/shop/pullrequestcreate?sourceRef=fix%2Fa&targetRef=1.x';

describe('the address of a new pull request', () => {
  for (const [remote, expected] of Object.entries({
    'https://me:secret@github.com/acme/shop.git/': GITHUB,
    'git@github.com:acme/shop.git': GITHUB,
    'github-work:acme/shop': GITHUB,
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
    it(`for ${remote}`, () => assert.equal(address({ origin: remote }), expected));

  it('names the fork, by its remote or its push address', () => {
    const fromFork = GITHUB.replace('...', '...dev:');
    assert.equal(address({ upstream: 'git@github.com:acme/shop', origin: 'git@github.com:dev/shop' }), fromFork);
    const more = 'remote.origin.pushurl\ngit@github.com:dev/shop\0';
    assert.equal(address({ origin: 'https://github.com/acme/shop' }, { more }), fromFork);
    const gitlab = { upstream: 'git@gitlab.com:a/b/shop', origin: 'git@gitlab.com:dev/shop' };
    assert.equal(address(gitlab), `https://gitlab.com/dev/shop${GITLAB}`);
  });

  it('follows a shorthand, the policy and the user’s answer', () => {
    assert.equal(address({ origin: 'gh:acme/shop' }, { more: 'url.git@github.com:.insteadof\ngh:\0' }), GITHUB);
    const origin = 'git@ssh.example.com:a/shop.git';
    const policy = { forge: { kind: 'gitlab', url: 'https://example.com/lab/a/shop' } };
    assert.equal(address({ origin }, { policy }), `https://example.com/lab/a/shop${GITLAB}`);
    assert.equal(
      address({ upstream: origin, origin: 'git@ssh.example.com:dev/shop' }, { policy }),
      `https://example.com/lab/dev/shop${GITLAB}`,
    );
    assert.equal(
      address({ origin }, { more: 'branchwise.forge\ngitlab\0' }),
      `https://ssh.example.com/a/shop${GITLAB}`,
    );
  });

  it('keeps every value as it is, and shortens a text that a server would refuse', () => {
    const text = { head: 'fix/#1&é', base: '1.x', title: 'a+b = 100% (#2) 🎉', body: 'One line\n'.repeat(5000) };
    const url = new URL(address({ origin: 'git@github.com:acme/shop' }, { text }));
    assert.equal(decodeURIComponent(url.pathname), '/acme/shop/compare/1.x...fix/#1&é');
    assert.equal(url.searchParams.get('title'), text.title);
    assert.ok(
      url.href.length <= 6000 && url.searchParams.get('body').startsWith('One line\n'),
      `${url.href.length} characters`,
    );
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
