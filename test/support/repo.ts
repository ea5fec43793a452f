// Builds real repositories with short verbs.
import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';

const home = realpathSync(mkdtempSync(join(tmpdir(), 'branchwise-test-')));
process.on('exit', () => rmSync(home, { recursive: true, force: true }));
writeFileSync(
  join(home, 'gitconfig'),
  '[user]\nname = Test\nemail = test@example.com\n[gc]\nauto = 0\n[maintenance]\nauto = false\n[core]\nfsync = none\n',
);
process.env.GIT_CONFIG_GLOBAL = join(home, 'gitconfig');
process.env.GIT_CONFIG_NOSYSTEM = '1';
// Many tests have a remote that names github.com, and must not take the developer's own token there.
process.env.BRANCHWISE_TOKEN = '';

export const tempFolder = () => mkdtempSync(join(home, 'r-'));
export const DAY = 86_400;

/** Numbered lines, with some replaced. */
export const lines = (changes = {}, length = 20, word = 'value') =>
  Array.from({ length }, (_, i) => `${changes[i + 1] ?? `const ${word}${i + 1} = ${i + 1};`}\n`).join('');

const templates = new Map();

export class Repo {
  clock = 1_700_000_000;

  constructor(readonly path = tempFolder()) {}

  static init(branch = 'master', ...options) {
    const repo = new Repo();
    repo.git('init', '-q', '--template=', '-b', branch, ...options);
    return repo;
  }

  /** maint at v1.0, master with one more file, and next at master. On master. */
  static classic(...options) {
    return Repo.from(`classic ${options}`, () => {
      const repo = Repo.init('master', ...options);
      repo.commit('Start', { 'app.js': lines(), 'notes.txt': 'notes\n' });
      repo.git('tag', '-a', '-m', 'v1.0', 'v1.0');
      repo.branch('maint').commit('Add extras', { 'extras.js': lines({}, 20, 'extra') });
      return repo.branch('next');
    });
  }

  /** A copy of what `build` made the first time that this name was asked for. Starting git is most of a test's time. */
  static from(name, build) {
    if (!templates.has(name)) templates.set(name, build());
    return templates.get(name).copy();
  }

  copy() {
    const copy = new Repo();
    cpSync(this.path, copy.path, { recursive: true, verbatimSymlinks: true });
    copy.clock = this.clock;
    // The index knows the files by their inodes.
    spawnSync('git', ['update-index', '-q', '--refresh'], { cwd: copy.path });
    return copy;
  }

  private options(input?) {
    const date = `${(this.clock += 60)} +0000`;
    const env = { ...process.env, GIT_AUTHOR_DATE: date, GIT_COMMITTER_DATE: date, GIT_EDITOR: ':' };
    return { cwd: this.path, env, input, stdio: 'pipe' as const, maxBuffer: 1 << 28 };
  }

  git(...args) {
    return this.bytes(...args)
      .toString()
      .trimEnd();
  }

  bytes(...args) {
    return execFileSync('git', args, this.options());
  }

  feed(input, ...args) {
    return execFileSync('git', args, this.options(input)).toString().trimEnd();
  }

  /** For commands that may fail. Returns whether it succeeded. */
  attempt(...args) {
    return spawnSync('git', args, this.options()).status === 0;
  }

  /** Null deletes a file. */
  write(files) {
    for (const [name, content] of Object.entries<string | Buffer | null>(files)) {
      const path = join(this.path, name);
      mkdirSync(dirname(path), { recursive: true });
      if (content === null) rmSync(path, { recursive: true });
      else writeFileSync(path, content);
    }
    return this;
  }

  stage(files) {
    this.write(files).git('--literal-pathspecs', 'add', '-A', '--', ...Object.keys(files));
    return this;
  }

  commit(message, files = { [`file-${this.clock}.txt`]: `${message}\n` } as object) {
    if (Object.keys(files).length) this.stage(files);
    this.git('commit', '-q', '--allow-empty', '--cleanup=whitespace', '-m', message);
    return this.shortcut('logs/HEAD', /^\w+ (\w+) .*\n$(?![^])/m) ?? this.oid('HEAD');
  }

  /** Commits on a branch, written `new:start` to create it, and comes back. */
  commitOn(where, message, files?) {
    const [branch, start] = where.split(':');
    const back = this.current;
    if (start) this.branch(branch, start);
    const oid = this.on(branch).commit(message, files);
    this.on(back);
    return oid;
  }

  branch(name, start = 'HEAD') {
    this.git('branch', '--no-track', name, start);
    return this;
  }

  on(branch) {
    this.git('switch', '-q', branch);
    return this;
  }

  merge(from, into = this.current) {
    const back = this.current;
    this.on(into).git('merge', '-q', '--no-ff', '--no-edit', from);
    const oid = this.oid('HEAD');
    this.on(back);
    return oid;
  }

  hook(name, script) {
    const folder = join(this.path, '.git/hooks');
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, name), `#!/bin/sh\n${script}\n`, { mode: 0o755 });
    return this;
  }

  clone(...options) {
    const clone = new Repo();
    clone.git('clone', '-q', '--template=', ...options, pathToFileURL(this.path).href, '.');
    clone.clock = this.clock + 3600;
    return clone;
  }

  worktree(...args) {
    const other = new Repo();
    this.git('worktree', 'add', '-q', other.path, ...args);
    return other;
  }

  /** A file of the git directory, in place of a git process. The clock moves as if there had been one. */
  private shortcut(name, pattern) {
    const file = join(this.path, '.git', name);
    const found = existsSync(file) ? pattern.exec(readFileSync(file, 'utf8'))?.[1] : undefined;
    if (found) this.clock += 60;
    return found;
  }

  get current() {
    // With reftable, the file names the branch ".invalid".
    return this.shortcut('HEAD', /^ref: refs\/heads\/([^.].*)/) ?? this.git('branch', '--show-current');
  }

  oid(rev) {
    return this.git('rev-parse', rev);
  }

  show(spec) {
    return this.bytes('cat-file', 'blob', spec).toString();
  }

  read(name) {
    return readFileSync(join(this.path, name), 'utf8');
  }

  has(name) {
    return existsSync(join(this.path, name));
  }

  contains(branch, commit) {
    return this.attempt('merge-base', '--is-ancestor', commit, branch);
  }

  /** Everything that an operation could disturb. */
  state() {
    const files = this.git('ls-files', '-z', '--cached', '--others').split('\0').filter(Boolean);
    return {
      head: this.git('rev-parse', '--symbolic-full-name', 'HEAD'),
      refs: this.git('for-each-ref', '--format=%(refname) %(objectname)', 'refs/heads', 'refs/tags', 'refs/stash'),
      index: this.git('ls-files', '--stage'),
      files: Object.fromEntries(files.map((name) => [name, this.has(name) ? this.read(name) : null])),
      worktrees: this.git('worktree', 'list', '--porcelain').match(/^worktree /gm)!.length,
    };
  }
}

/** Returns a function that puts the folders back as they are now. */
export function checkpoint(...folders) {
  const copies = folders.map((folder) => [folder, tempFolder()]);
  for (const [folder, copy] of copies) cpSync(folder, copy, { recursive: true });
  return () => {
    for (const [folder, copy] of copies) {
      rmSync(folder, { recursive: true });
      cpSync(copy, folder, { recursive: true });
    }
  };
}
