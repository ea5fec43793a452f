// Which token the command line takes for which site.
import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { parseRemoteUrl } from '../../src/forge/remoteUrl';
import { commandLineToken, pathOn } from '../../src/forge/tokens';
import { tempFolder } from '../support/repo';

/** As the real programs answer: a variable serves any host, and so does glab's token for none. */
const PROGRAMS = {
  gh: 'case $3 in *=github.com | *=github.corp.example) echo "${GH_ENTERPRISE_TOKEN:-stored}" ;; *) echo "${GH_ENTERPRISE_TOKEN:?}" ;; esac',
  glab: 'case $4 in *=gitlab.corp.example) echo "${GITLAB_TOKEN:-stored}" ;; *) echo "${GITLAB_TOKEN:-for-any}" ;; esac',
};

describe('the command line’s token', () => {
  const original = process.env;
  afterEach(() => (process.env = original));

  async function tokenFor(address, kind, variables = {}, programs = {}) {
    const bin = tempFolder();
    for (const [name, script] of Object.entries(programs))
      writeFileSync(join(bin, name), `#!/bin/sh\n${script}\n`, { mode: 0o755 });
    process.env = { PATH: [bin, '/nowhere'].join(delimiter), ...variables };
    const token = await commandLineToken(parseRemoteUrl(address), kind);
    return token && `${token.value} for ${token.site}`;
  }

  it('comes from a variable only for the host that the variable is for', async () => {
    const env = {
      GH_TOKEN: 'a',
      GH_ENTERPRISE_TOKEN: 'b',
      GH_HOST: 'github.corp.example',
      GITLAB_TOKEN: 'c',
      BRANCHWISE_TOKEN: 'd\n',
      BRANCHWISE_HOST: 'https://git.example.com:3000/',
    };
    const found = [];
    for (const host of [
      'github.com',
      'github.corp.example',
      'gitlab.com',
      'git.example.com',
      'github.evil.example',
      'github.com.evil.example',
    ])
      found.push(await tokenFor(`git@${host}:acme/shop.git`, 'github', env));
    assert.deepEqual(found, [
      'a for https://github.com',
      'b for https://github.corp.example',
      'c for https://gitlab.com',
      'd for https://git.example.com:3000',
      undefined,
      undefined,
    ]);
    const onGitea = { GITHUB_TOKEN: 'a', GITHUB_SERVER_URL: 'https://git.example.com' };
    assert.equal(await tokenFor('https://github.com/acme/shop', 'github', onGitea), undefined);
    assert.equal(await tokenFor('https://github.com/acme/shop', 'github', { ...env, BRANCHWISE_TOKEN: '' }), undefined);
  });

  it('comes from gh or glab only where they are signed in', async function () {
    if (process.platform === 'win32') this.skip();
    const env = { GH_ENTERPRISE_TOKEN: 'loose', GITLAB_TOKEN: 'loose', GITLAB_HOST: 'elsewhere.example' };
    const from = (host, kind) => tokenFor(`https://${host}/acme/shop`, kind, env, PROGRAMS);
    assert.equal(await from('github.corp.example', 'github'), 'stored for https://github.corp.example');
    assert.equal(await from('gitlab.corp.example', 'gitlab'), 'stored for https://gitlab.corp.example');
    assert.equal(await from('gitlab.com', 'gitlab'), 'for-any for https://gitlab.com');
    assert.deepEqual(
      [await from('github.evil.example', 'github'), await from('gitlab.evil.example', 'gitlab')],
      [undefined, undefined],
    );
  });

  it('serves the projects below its site, on its port', () => {
    const path = (address) => pathOn('https://example.com/git', parseRemoteUrl(address))?.join('/');
    assert.deepEqual(
      [
        'https://example.com/git/a/b/c.git',
        'git@example.com:a/b',
        'https://example.com/other/a/b',
        'https://example.com:8443/git/a/b',
      ].map(path),
      ['a/b/c', 'a/b', undefined, undefined],
    );
  });
});
