// Where a token goes and does not go, and what happens when the way to a real Gitea is not plain.
import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { createServer as createSecureServer } from 'node:https';
import { connect } from 'node:net';
import { join } from 'node:path';
import { freePort, HostedProject, needsGitea } from '../support/gitea';
import { closeServers, listen, Relay, serve, throughRelay } from '../support/relay';
import { tempFolder } from '../support/repo';

const NO_PROXIES = Object.fromEntries(
  ['http_proxy', 'https_proxy', 'all_proxy', 'no_proxy']
    .flatMap((name) => [name, name.toUpperCase()])
    .map((name) => [name, undefined]),
);

describe('the connection', () => {
  let project: HostedProject;
  let change;
  before(needsGitea);
  before(async () => {
    project = await HostedProject.create();
    change = await project.landed('Add scaling', 5, 'backport 2.x');
  });
  afterEach(closeServers);

  /** The board's problem, or else the state that only the label gives. */
  async function outcome(cli) {
    const { changes, forgeProblem } = (await cli(['backports', '--json'])).json('BackportsJson');
    return forgeProblem ?? changes.find(({ commit }) => commit === change.commit).branches['2.x'];
  }

  async function stranger() {
    const heard = [];
    const site = await serve((request, response) => {
      heard.push(request.url);
      response.writeHead(404).end();
    });
    return { site, heard };
  }

  it('is not used by the warning, the hook, status or a backport that names no request', async () => {
    const repo = project.clone();
    const { relay, cli } = await throughRelay(project, repo);
    for (const args of [
      ['status'],
      ['check', 'HEAD'],
      ['hook', 'run', '.git/HEAD'],
      ['pick-down', 'HEAD', '--to=2.x', '--yes'],
    ])
      assert.notEqual((await cli(args)).code, 2);
    assert.deepEqual(relay.calls, []);
  });

  it('gives the token to no host that the policy, a redirect or a next page names', async () => {
    const { site, heard } = await stranger();
    const repo = project.clone();
    const { relay, cli } = await throughRelay(project, repo);
    relay.interfere = ({ path }) => [307, { location: `${site}/api/v1${path}` }];
    assert.match(await outcome(cli), /redirects to http:\S+, and a token follows no redirect to another host/);
    relay.interfere = ({ path }) => [200, path.includes('page=') ? {} : { link: `<${site}/next>; rel="next"` }, []];
    assert.equal(await outcome(cli), 'not-applicable');
    const policy = { ...JSON.parse(repo.read('.branchwise.json')), forge: { kind: 'gitea', url: `${site}/dev/shop` } };
    repo.write({ '.branchwise.json': JSON.stringify(policy) });
    assert.equal(await outcome(cli), 'not-applicable');
    assert.deepEqual(heard, []);
  });

  it('follows a renamed project on the same host', async () => {
    const repo = project.clone();
    const { relay, cli, site } = await throughRelay(project, repo);
    repo.git('remote', 'set-url', 'origin', `${site}/dev/old.git`);
    relay.interfere = ({ path }) =>
      path.includes('/old/') && [301, { location: `/api/v1${path.replace('old', project.name)}` }];
    assert.equal(await outcome(cli), 'needed');
  });

  it('keeps the token from checks, hooks, files and the trace, and still pushes with it', async () => {
    const repo = project.clone();
    const { token } = project.gitea;
    repo.git('config', '--unset', 'credential.helper');
    repo.hook('post-commit', 'env >>"$(git rev-parse --git-common-dir)/hook-env"');
    const env = { BRANCHWISE_TRACE: '1', GH_TOKEN: 'another-secret', COPY: `https://x:${token}@example.com` };
    const args = [
      'pick-down',
      change.id,
      '--to=1.x',
      '--exec',
      'env >.git/check-env',
      '--pull-request',
      '--open',
      '--yes',
    ];
    const { code, out, err } = await project.cli(args, { repo, env: { ...env, COPY: undefined } });
    assert.deepEqual([code, (await project.requests('1.x')).length], [0, 1], err);
    assert.match(err, /^POST http:\S+\/pulls \[201\]$/m);
    assert.ok(repo.has('.git/hook-env') && !(out + err).includes(token));
    assert.equal(spawnSync('grep', ['-rl', token, '.'], { cwd: repo.path, encoding: 'utf8' }).stdout, '');

    const elsewhere = repo.clone('--mirror');
    repo.git('config', 'remote.origin.pushurl', elsewhere.path);
    repo.hook('pre-push', 'env >.git/push-env');
    await project.cli(['pick-down', 'HEAD', '--to=2.x', '--pull-request', '--yes'], { repo });
    assert.ok(!repo.read('.git/push-env').includes(token));

    await project.cli(['pick-down', 'HEAD', '--to=2.x', '--exec', 'env >.git/check-env', '--yes'], { repo, env });
    assert.match(repo.read('.git/check-env'), /^COPY=$/m);
    assert.doesNotMatch(repo.read('.git/check-env'), /another-secret/);
  });

  it('says that a token has expired without repeating it, and goes by the messages', async () => {
    const repo = project.clone();
    const env = { BRANCHWISE_TOKEN: 'expired-token' };
    const { code, out } = await project.cli(['pick-down', change.id, '--to=2.x', '--yes'], { repo, env });
    assert.match(
      out,
      /does not accept the token from BRANCHWISE_TOKEN\. It may have expired\..* goes by the commits’ messages/,
    );
    assert.deepEqual([code, repo.show('2.x:app.js').includes('fixed 5')], [0, true]);
    const labelled = await project.cli(['pick-down', change.id, '--labelled', '--yes', '--json'], { repo, env });
    assert.deepEqual([labelled.code, labelled.json().error.code], [2, 'forge-failed']);

    const { relay, cli } = await throughRelay(project, repo);
    relay.interfere = () => [500, {}, { message: `no user for ${project.gitea.token}\x1b[2J` }];
    assert.match(await outcome(cli), /status 500\. It says: no user for …/);
    relay.interfere = () => [200, {}, '<html>Sign in</html>'];
    assert.match(await outcome(cli), /is not that of its API/);
  });

  it('says what is missing for a connection', async () => {
    const repo = project.clone();
    const labelled = async (env = {}) =>
      (await project.cli(['pick-down', change.id, '--labelled', '--yes'], { repo, env })).err;
    assert.match(await labelled({ BRANCHWISE_HOST: undefined }), /BRANCHWISE_TOKEN is not used: set BRANCHWISE_HOST/);
    assert.match(await labelled({ BRANCHWISE_HOST: 'git.example.com' }), /There is no token for 127\.0\.0\.1:\d+\./);
    const outsider = await project.gitea.newUser();
    assert.match(
      await labelled({ BRANCHWISE_TOKEN: outsider.token }),
      /does not have this, or does not show it to the token/,
    );
    repo.git('config', '--unset', 'branchwise.forge');
    assert.match(await labelled(), /git config branchwise\.forge KIND/);
  });

  it('waits out a short rate limit, and names the time of a long one', async () => {
    const { relay, cli } = await throughRelay(project, project.clone());
    relay.interfere = () => !relay.calls.length && [429, { 'retry-after': '1' }];
    const { err, json } = await cli(['backports', '--json']);
    assert.match(err, /limits its calls, and asks to wait 1 s/);
    assert.deepEqual(
      [
        json().forgeProblem,
        relay.calls
          .splice(0)
          .slice(0, 2)
          .map((call) => call.slice(-3)),
      ],
      [undefined, ['429', '200']],
    );
    const reset = String(Math.floor(Date.now() / 1000) + 1795);
    relay.interfere = () => [403, { 'x-ratelimit-remaining': '0', 'x-ratelimit-reset': reset }];
    assert.match(await outcome(cli), /The rate limit of \S+ is used up\. Try again in (30|29) minutes/);
    assert.equal(relay.calls.length, 1);
  });

  it('takes git’s proxy, unless the host is exempt', async () => {
    const repo = project.clone();
    const site = `http://127.0.0.1:${await freePort()}`;
    const proxy = await serve(new Relay(project.gitea.url).listener);
    repo.git('remote', 'set-url', 'origin', `${site}/dev/${project.name}.git`);
    const using = (env) =>
      outcome((args) => project.cli(args, { repo, env: { ...NO_PROXIES, BRANCHWISE_HOST: site, ...env } }));
    assert.match(await using({}), /cannot be reached/);
    assert.equal(await using({ http_proxy: proxy }), 'needed');
    repo.git('config', `http.${site}.proxy`, proxy.replace('http://', ''));
    assert.equal(await using({}), 'needed');
    assert.match(await using({ no_proxy: '127.0.0.1' }), /cannot be reached/);
  });

  it('trusts a private certificate authority once git does, also through a proxy’s tunnel', async () => {
    const folder = tempFolder();
    const subject = ['-subj', '/CN=forge', '-addext', 'subjectAltName=IP:127.0.0.1'];
    const key = ['-newkey', 'ec', '-pkeyopt', 'ec_paramgen_curve:P-256', '-nodes', '-keyout', 'key.pem'];
    execFileSync('openssl', ['req', '-x509', ...key, ...subject, '-out', 'cert.pem'], { cwd: folder, stdio: 'ignore' });
    const files = { key: readFileSync(join(folder, 'key.pem')), cert: readFileSync(join(folder, 'cert.pem')) };
    const site = await listen(createSecureServer(files, new Relay(project.gitea.url).listener), 'https');
    const tunnels = [];
    const proxy = createServer().on('connect', ({ url }, socket) => {
      tunnels.push(url);
      const far = connect(Number(new URL(site).port), '127.0.0.1', () => socket.write('HTTP/1.1 200 OK\r\n\r\n'));
      for (const end of [socket, far]) end.on('error', () => undefined);
      socket.pipe(far).pipe(socket);
    });
    const repo = project.clone();
    repo.git('remote', 'set-url', 'origin', `${site}/dev/${project.name}.git`);
    const plain = { ...NO_PROXIES, GIT_SSL_CAINFO: undefined, BRANCHWISE_HOST: site };
    const using = (env = {}) => outcome((args) => project.cli(args, { repo, env: { ...plain, ...env } }));
    assert.match(await using(), /The certificate of \S+ is not trusted: self.signed certificate\. .*http\.sslCAInfo/);
    assert.equal(await using({ NODE_EXTRA_CA_CERTS: join(folder, 'cert.pem') }), 'needed');
    repo.git('config', 'http.sslCAInfo', join(folder, 'missing.pem'));
    assert.match(await using(), /cannot be set up: ENOENT/);
    repo.git('config', 'http.sslCAInfo', join(folder, 'cert.pem'));
    assert.deepEqual([await using({ HTTPS_PROXY: await listen(proxy) }), tunnels], ['needed', [new URL(site).host]]);
  });
});
