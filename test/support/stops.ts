// Every kind of conflict, met by every operation that can stop. `ours` is checked out, and `theirs` comes in.
import { chmodSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { planMergeUp } from '../../src/operations/mergeUp/mergeUp';
import { perform, planPicks } from './core';
import { lines, Repo } from './repo';

const text = (changes = {}) => lines(changes, 30);
const moved = (changes = {}) => lines(changes, 20, 'moved');
const link = (target) => (repo) => {
  rmSync(join(repo.path, 'link'), { force: true });
  symlinkSync(target, join(repo.path, 'link'));
};

/** The base, our side and theirs. Each is files, or a function that writes some. */
export const KINDS = {
  'two conflicts': [
    { 'app.js': text() },
    { 'app.js': text({ 5: 'ours five', 20: 'ours twenty' }) },
    { 'app.js': text({ 5: 'their five', 12: 'their twelve', 20: 'their twenty' }) },
  ],
  'a sure proposal': [
    { 'app.js': text() },
    { 'app.js': text({ 6: 'const value6 = 60;' }) },
    { 'app.js': text({ 5: 'const value5 = 0;' }) },
  ],
  'a proposal for a part': [
    { 'app.js': text() },
    { 'app.js': text({ 6: 'const value6 = 60;', 20: 'ours twenty' }) },
    { 'app.js': text({ 5: 'const value5 = 0;', 20: 'their twenty' }) },
  ],
  'moved code': [
    { 'app.js': lines({}, 60), 'old.js': moved() },
    { 'app.js': lines({}, 60) + moved(), 'old.js': null },
    { 'old.js': moved({ 5: 'const moved5 = 0;' }) },
  ],
  'added twice': [{}, { 'app.js': 'ours\n' }, { 'app.js': 'theirs\n' }],
  'deleted by them': [{ 'app.js': text() }, { 'app.js': text({ 5: 'ours five' }) }, { 'app.js': null }],
  'renamed twice': [
    { 'app.js': text() },
    { 'app.js': null, 'ours.js': text({ 5: 'ours five' }) },
    { 'app.js': null, 'theirs.js': text({ 5: 'their five' }) },
  ],
  'renamed by us': [
    { 'app.js': text() },
    { 'app.js': null, 'ours.js': text({ 5: 'ours five' }) },
    { 'app.js': text({ 5: 'their five' }) },
  ],
  binary: [{ image: '\0base\n' }, { image: '\0ours\n' }, { image: '\0theirs\n' }],
  'file and folder': [{}, { thing: 'a file\n' }, { 'thing/inside.js': 'inside\n' }],
  'links and modes': [
    (repo) => link('base')(repo.write({ run: 'base\n' })),
    (repo) => link('ours')(repo.write({ run: 'ours\n' })),
    (repo) => {
      link('theirs')(repo.write({ run: 'theirs\n' }));
      chmodSync(join(repo.path, 'run'), 0o755);
    },
  ],
};

const clean = (changes = {}) => ({ 'clean.js': lines(changes, 20, 'clean') });

/** 1.0 is theirs, with the kind's change and then one that conflicts in `later.js`. main is ours. */
function diverged(kind) {
  return Repo.from(`diverged ${kind}`, () => {
    const repo = Repo.init('main');
    const commit = (message, side, more) => {
      if (typeof side === 'function') side(repo);
      else repo.write(side);
      repo.write(more).git('add', '--all');
      repo.commit(message, {});
    };
    const [base, ours, theirs] = KINDS[kind];
    commit('Start', base, { ...clean(), 'later.js': 'base\n', 'other.js': lines({}, 10, 'other') });
    repo.branch('1.0');
    commit('Ours', ours, { 'later.js': 'ours\n' });
    repo.on('1.0');
    commit('#42 Theirs', theirs, clean({ 3: 'their three' }));
    commit('Later', {}, { 'later.js': 'theirs\n' });
    return repo.on('main');
  });
}

const withPolicy = (repo, flow, branches) =>
  repo.write({ '.git/info/exclude': '.branchwise.json\n', '.branchwise.json': JSON.stringify({ flow, branches }) });

/** `before` makes the user's uncommitted work, for the operation that can have some staged. */
export const OPERATIONS = {
  merge: (repo) => repo.attempt('merge', '1.0'),
  'cherry-pick': (repo) => repo.attempt('cherry-pick', 'main..1.0'),
  rebase: (repo) => repo.attempt('rebase', 'main', '1.0'),
  am: (repo) => repo.attempt('am', '-3', ...repo.git('format-patch', '-o', '.git/mail', 'main..1.0').split('\n')),
  'stash pop'(repo, before) {
    repo.git('switch', '-q', '--detach', '1.0~');
    repo.git('reset', '-q', '--soft', 'HEAD~');
    repo.write({ 'stashed.txt': 'untracked\n' }).git('stash', '-q', '--include-untracked');
    before?.(repo.on('main'));
    repo.on('main').attempt('stash', 'pop');
  },
  'Merge Upwards': (repo) => perform(withPolicy(repo, 'merge-up', ['1.0', 'main']), planMergeUp),
  Backport: (repo) =>
    perform(withPolicy(repo, 'backport', ['main', '1.0']), (known) =>
      planPicks(known, [repo.oid('1.0~'), repo.oid('1.0')], ['main']),
    ),
};

export async function stopped(operation, kind, before?) {
  const repo = diverged(kind);
  await OPERATIONS[operation](repo, before);
  return repo;
}
