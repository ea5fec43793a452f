// A real Gitea on loopback, one for each test process, and projects on it.
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { chownSync, copyFileSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir, userInfo } from 'node:os';
import { join } from 'node:path';
import { requireGitea } from '../../scripts/lib/forgeTools.mjs';
import { cliInBackground } from './core';
import { lines, Repo } from './repo';
import { retrying } from './retry';

const NOBODY = 65534;
const PASSWORD = 'only-for-tests';

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await new Promise((resolve) => server.once('listening', resolve));
  const { port } = server.address() as { port: number };
  await new Promise((resolve) => server.close(resolve));
  return port;
}

/** The server needs a moment to start, to see a push, and to find a request mergeable. */
export const patiently = retrying(90_000, 150);

const settings = (home, port, user) => `RUN_USER = ${user}
WORK_PATH = ${home}
[server]
HTTP_ADDR = 127.0.0.1
HTTP_PORT = ${port}
ROOT_URL = http://127.0.0.1:${port}/
OFFLINE_MODE = true
DISABLE_SSH = true
[database]
DB_TYPE = sqlite3
PATH = ${home}/gitea.db
SQLITE_JOURNAL_MODE = WAL
SQLITE_TIMEOUT = 30000
[security]
INSTALL_LOCK = true
[picture]
DISABLE_GRAVATAR = true
[cron.update_checker]
ENABLED = false
[actions]
ENABLED = false
[indexer]
ISSUE_INDEXER_TYPE = db
[log]
LEVEL = Error
`;

class Gitea {
  /** That of the user dev, who owns every project. */
  token = '';
  private users = 0;

  constructor(
    readonly url: string,
    readonly home: string,
  ) {}

  async call(method, route, body?, authorization = `token ${this.token}`) {
    const headers = { authorization, 'content-type': 'application/json', connection: 'close' };
    const reply = await fetch(`${this.url}/api/v1/${route}`, { method, headers, body: body && JSON.stringify(body) });
    const text = await reply.text();
    assert.ok(reply.ok, `${method} ${route}: ${reply.status} ${text}`);
    return text && JSON.parse(text);
  }

  async tokenOf(user, scopes = ['all']) {
    const body = { name: `token-${Math.random()}`, scopes };
    return (await this.call('POST', `users/${user}/tokens`, body, `Basic ${btoa(`${user}:${PASSWORD}`)}`)).sha1;
  }

  async newUser() {
    const name = `user${++this.users}`;
    const account = { username: name, email: `${name}@example.com`, password: PASSWORD, must_change_password: false };
    await this.call('POST', 'admin/users', account);
    return { name, token: await this.tokenOf(name) };
  }
}

async function start() {
  const home = mkdtempSync(join(tmpdir(), 'branchwise-gitea-'));
  const [port, program, config] = [await freePort(), join(home, 'gitea'), join(home, 'app.ini')];
  // Gitea does not run as root, and nobody else may look into root's cache.
  const isRoot = process.getuid() === 0;
  const user = isRoot ? 'nobody' : userInfo().username;
  copyFileSync(requireGitea(), program);
  writeFileSync(config, settings(home, port, user));
  if (isRoot) for (const path of [home, config]) chownSync(path, NOBODY, NOBODY);
  const options = {
    cwd: home,
    env: { HOME: home, USER: user, PATH: '/usr/local/bin:/usr/bin:/bin' },
    ...(isRoot && { uid: NOBODY, gid: NOBODY }),
  };
  const args = (...command) => ['-w', home, '-c', config, ...command];
  execFileSync(program, args('migrate'), options);
  const account = [
    '--username=dev',
    '--email=dev@example.com',
    `--password=${PASSWORD}`,
    '--must-change-password=false',
  ];
  execFileSync(program, args('admin', 'user', 'create', '--admin', ...account), options);
  const server = spawn(program, args('web'), { ...options, stdio: 'ignore' });
  server.unref();
  process.on('exit', () => {
    server.kill('SIGKILL');
    rmSync(home, { recursive: true, force: true, maxRetries: 3 });
  });
  const gitea = new Gitea(`http://127.0.0.1:${port}`, home);
  gitea.token = await patiently(() => gitea.tokenOf('dev'));
  return gitea;
}

let started: Promise<Gitea>;
export const theGitea = () => (started ??= start());

/** For `before`. conda-forge's build is tried on Linux only. */
export async function needsGitea(this: Mocha.Context) {
  if (process.platform !== 'linux') this.skip();
  await theGitea();
}

const history = () =>
  Repo.from('on a forge', () => {
    const repo = Repo.init('1.x');
    const policy = JSON.stringify({ flow: 'backport', branches: ['1.x', '2.x', 'main'] });
    repo.commit('Start', { 'app.js': lines({}, 60), '.branchwise.json': policy });
    repo.git('tag', 'v1.0.0');
    repo.branch('2.x').on('2.x').commit('Add extras');
    repo.git('tag', 'v2.0.0');
    repo.branch('main').on('main').commit('Add themes');
    return repo;
  });

export function signIn(repo, token) {
  repo.git('config', 'credential.helper', `!f() { echo username=someone; echo password=${token}; }; f`);
  repo.git('config', 'branchwise.forge', 'gitea');
  return repo;
}

let projects = 0;

/** Has 1.x, 2.x and main, each with app.js. `repo` is a maintainer's clone, on main. */
export class HostedProject {
  private topics = 0;
  private readonly labels = new Map<string, number>();

  private constructor(
    readonly gitea: Gitea,
    readonly name: string,
    readonly repo: Repo,
  ) {}

  /** `prepare` adds to the history before it is pushed. */
  static async create(prepare?: (project: HostedProject) => unknown) {
    const gitea = await theGitea();
    const project = new HostedProject(gitea, `shop${++projects}`, history());
    const { repo, name } = project;
    await gitea.call('POST', 'user/repos', { name, default_branch: 'main', private: true });
    // That hook starts Gitea anew for each pushed ref, only to guard refs/pull. Branch protection is in another.
    rmSync(join(gitea.home, `data/gitea-repositories/dev/${name}.git/hooks/update`));
    repo.clock = Math.floor(Date.now() / 1000) - 10_000;
    prepare?.(project);
    signIn(repo, gitea.token).git('remote', 'add', 'origin', `${project.page}.git`);
    repo.git('push', '-qu', 'origin', 'main', '2.x', '1.x', '--tags');
    repo.git('remote', 'set-head', 'origin', 'main');
    return project;
  }

  get page() {
    return `${this.gitea.url}/dev/${this.name}`;
  }

  get env() {
    return { BRANCHWISE_HOST: this.gitea.url, BRANCHWISE_TOKEN: this.gitea.token };
  }

  api(method, route, body?, token?) {
    return this.gitea.call(method, `repos/dev/${this.name}/${route}`, body, token && `token ${token}`);
  }

  /** Commits a change to one line of app.js, on the current branch. */
  edit(message, line, text = 'fixed', repo = this.repo) {
    return repo.commit(message, {
      'app.js': repo.read('app.js').replace(`const value${line} = ${line};`, `${text} ${line}`),
    });
  }

  /** Opens a request with a commit for each subject and line, and returns its number. */
  async ask(title, commits: [string, number][], { labels = [], base = 'main', body = '' } = {}) {
    const { repo } = this;
    const head = `topic-${++this.topics}`;
    repo.git('switch', '-qc', head, '--no-track', `origin/${base}`);
    for (const [subject, line] of commits) this.edit(subject, line);
    repo.git('push', '-qu', 'origin', head);
    repo.on('main');
    const ids = [];
    for (const label of labels) ids.push(await this.labelId(label));
    return (await patiently(() => this.api('POST', 'pulls', { title, body, head, base, labels: ids }))).number;
  }

  /** Returns the commit that it was merged as. */
  async land(number, how = 'squash') {
    await patiently(() => this.api('POST', `pulls/${number}/merge`, { Do: how }));
    this.repo.git('pull', '-q', '--ff-only');
    return (await this.api('GET', `pulls/${number}`)).merge_commit_sha;
  }

  /** A request of one commit, squashed. */
  async landed(title, line, ...labels) {
    const number = await this.ask(title, [[title, line]], { labels });
    return { number, id: `#${number}`, commit: await this.land(number) };
  }

  private async labelId(name) {
    if (!this.labels.has(name))
      this.labels.set(name, (await this.api('POST', 'labels', { name, color: '#336699' })).id);
    return this.labels.get(name);
  }

  async label(number, name) {
    await this.api('POST', `issues/${number}/labels`, { labels: [await this.labelId(name)] });
  }

  async requests(base, state = 'open') {
    return (await this.api('GET', `pulls?state=${state}`)).filter((request) => request.base.ref === base);
  }

  /** As a job would have it: new, and with no local branch but main. */
  clone() {
    const clone = new Repo();
    clone.clock = this.repo.clock + 600;
    const helper = this.repo.git('config', 'credential.helper');
    clone.git('-c', `credential.helper=${helper}`, 'clone', '-q', '--template=', `${this.page}.git`, '.');
    return signIn(clone, this.gitea.token);
  }

  /** The command line, with dev's token unless `env` says otherwise. */
  cli(args, { repo = this.repo, env = {} } = {}) {
    return cliInBackground(repo, args, { ...this.env, ...env });
  }
}
