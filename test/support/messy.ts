// Work trees as people really have them, for the tests that nothing is lost.
import { chmodSync, lstatSync, readdirSync, readFileSync, readlinkSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { lines, Repo } from './repo';

/** Each file has lines of its own, so that git sees no renames. */
const text = (name, changes = {}) => lines(changes, 12, name.replace(/\W/g, '_'));

/**
 * maint has a fix that waits, topic is forked from master, and next has merged `cooking`.
 * With `conflicting`, each of them has its own idea of line 5 of app.js.
 */
function build(conflicting) {
  const app = (word, line) => ({ 'app.js': lines({ [conflicting ? 5 : line]: word }) });
  const repo = Repo.init();
  const library = Repo.init();
  library.commit('Library', { 'lib.c': text('lib.c') });
  repo.git(
    '-c',
    'protocol.file.allow=always',
    '-c',
    'init.templateDir=',
    'submodule',
    '-q',
    'add',
    library.path,
    'lib',
  );
  const everywhere = ['same.txt', 'differs.txt', 'incoming.txt', 'old.txt', 'old.env', 'shape'];
  repo.commit('Start', {
    'app.js': lines(),
    'fix.js': lines(),
    'run.bat': 'one\r\ntwo\r\n',
    ...Object.fromEntries(everywhere.map((name) => [name, text(name)])),
  });
  // From here on, run.bat is stored against its own attributes.
  repo.write({ '.gitattributes': '*.bat text eol=crlf\n*.txt text=auto\n' }).git('add', '.gitattributes');
  repo.git('commit', '-qm', 'Add attributes');
  repo.git('tag', 'v1.0');
  repo.branch('maint');
  const commit = (message, files) => {
    repo.write(files).git('add', '-Af', '--', ...Object.keys(files));
    repo.git('commit', '-qm', message);
  };
  const on = (...args) => repo.git('switch', '-qf', ...args);

  repo.git('add', '--renormalize', 'run.bat');
  repo.git('rm', '-q', 'shape', 'old.txt', 'old.env');
  commit('Add extras', {
    '.gitignore': '*.env\n',
    'differs.txt': text('differs.txt', { 1: 'master' }),
    'shape/inner.txt': text('shape/inner.txt'),
    'newer.txt': text('newer.txt'),
  });
  on('-c', 'cooking');
  commit('Cook', { 'extras.js': lines({ 5: 'cooking' }), 'cooked.txt': text('cooked.txt') });
  on('-c', 'next', 'master');
  repo.git('merge', '-q', '--no-ff', '--no-edit', 'cooking');
  commit(
    'Season',
    conflicting ? { 'extras.js': lines({ 5: 'next' }), ...app('next', 17) } : { 'salt.txt': text('salt.txt') },
  );
  on('master');
  commit('Change the app', app('master', 1));
  on('-c', 'topic');
  commit('Work on the topic', {
    'app.js': lines(conflicting ? { 5: 'topic' } : { 1: 'master', 9: 'topic' }),
    'topic.env': text('topic.env'),
  });
  on('maint');
  commit('Fix the app', {
    ...app('maint', 13),
    'incoming.txt': text('incoming.txt', { 2: 'maint' }),
    'arrives.txt': text('arrives.txt'),
    'arrives.env': text('arrives.env'),
  });
  on('master');
  repo.branch('seen').branch('done', 'v1.0');
  return repo;
}

export const messyHistory = (conflicting, current) =>
  Repo.from(`messy ${conflicting} ${current}`, () =>
    Repo.from(`messy ${conflicting}`, () => build(conflicting)).on(current),
  );

const edit = (repo, path, line, word) => ({
  [path]: repo
    .read(path)
    .split('\n')
    .with(line - 1, word)
    .join('\n'),
});

/** Each takes a word, and leaves it in the working file, in the index, or nowhere if it only takes something away. */
const ON_TRACKED = {
  edited: (repo, path, word, line) => repo.write(edit(repo, path, line, word)),
  staged: (repo, path, word, line) => repo.stage(edit(repo, path, line, word)),
  'partly staged': (repo, path, word, line) =>
    repo.stage(edit(repo, path, line, `${word} staged`)).write(edit(repo, path, line, word)),
  'assume-unchanged': (repo, path, word, line) =>
    repo.write(edit(repo, path, line, word)).git('update-index', '--assume-unchanged', path),
  'skip-worktree': (repo, path, word, line) =>
    repo.write(edit(repo, path, line, word)).git('update-index', '--skip-worktree', path),
  'edited with CRLF': (repo, path, word, line) =>
    repo.write({ [path]: edit(repo, path, line, word)[path].replaceAll('\n', '\r\n') }),
  'now a folder': (repo, path, word) => repo.write({ [path]: null }).write({ [`${path}/inside`]: word }),
  'removed from the index': (repo, path, word, line) =>
    repo.write(edit(repo, path, line, word)).git('rm', '-qf', '--cached', path),
  deleted: (repo, path) => repo.write({ [path]: null }),
  executable: (repo, path) => chmodSync(join(repo.path, path), 0o755),
};

const ON_NEW = {
  untracked: (repo, path, word) => repo.write({ [path]: word }),
  'a folder': (repo, path, word) => repo.write({ [`${path}/inside`]: word }),
  'a link': (repo, path) => symlinkSync('nowhere', join(repo.path, path)),
  'intent-to-add': (repo, path, word) => repo.write({ [path]: word }).git('add', '-Nf', path),
  added: (repo, path, word) => repo.write({ [path]: word }).git('add', '-f', path),
};

const items = (kinds, paths) =>
  fc.uniqueArray(
    fc.record({
      path: fc.constantFrom(...paths),
      kind: fc.constantFrom(...Object.keys(kinds)),
      line: fc.constantFrom(2, 10, 11),
    }),
    {
      selector: ({ path }) => path,
      minLength: 1,
      maxLength: 4,
    },
  );

export const messes = fc.record({
  tracked: items(ON_TRACKED, ['same.txt', 'differs.txt', 'incoming.txt', 'newer.txt', 'shape/inner.txt']),
  // Files that end in .env are ignored.
  others: items(ON_NEW, ['old.txt', 'old.env', 'arrives.txt', 'arrives.env', 'free.txt', 'shape/mine.env']),
  recurse: fc.boolean(),
  hooks: fc.boolean(),
  resolveIn: fc.constantFrom('own', 'separate'),
});

/** Returns the word that each path was given. */
export function makeMess(repo, { tracked, others, recurse, hooks }) {
  const words = new Map([['lib/lib.c', 'mine in the submodule']]);
  repo.write({ 'lib/lib.c': words.get('lib/lib.c') });
  for (const { path, kind, line } of [...others, ...tracked]) {
    const word = `mine in ${path}`;
    (ON_TRACKED[kind] ?? ON_NEW[kind])(repo, path, word, line);
    if (!['deleted', 'executable', 'a link'].includes(kind)) words.set(path, word);
  }
  if (recurse) repo.git('config', 'submodule.recurse', 'true');
  for (const hook of hooks ? ['prepare-commit-msg', 'applypatch-msg'] : []) repo.hook(hook, 'true');
  return words;
}

/** The bytes and permissions of everything in a folder, git directories apart. */
export function bytesIn(root, prefix = '') {
  const found = {};
  for (const name of readdirSync(join(root, prefix)).filter((each) => each !== '.git')) {
    const path = join(prefix, name);
    const stat = lstatSync(join(root, path));
    if (stat.isDirectory()) Object.assign(found, bytesIn(root, path));
    else if (stat.isSymbolicLink()) found[path] = `link to ${readlinkSync(join(root, path))}`;
    else found[path] = `${stat.mode & 0o100 ? '(executable) ' : ''}${readFileSync(join(root, path), 'latin1')}`;
  }
  return found;
}

/** Like `Repo.state`, with all that git overlooks. */
export const wholeState = (repo) => ({
  head: repo.git('rev-parse', '--symbolic-full-name', 'HEAD'),
  refs: repo.git('for-each-ref', '--format=%(refname) %(objectname)', 'refs/heads', 'refs/tags', 'refs/stash'),
  index: repo.git('ls-files', '-v', '--stage'),
  intentToAdd: repo.git('diff-files', '--name-only', '--diff-filter=A'),
  files: bytesIn(repo.path),
});
