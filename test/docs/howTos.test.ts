// Runs the terminal commands of the first steps and the how-tos as they are written, and checks their bold words.
import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { assertContains, assertLacks } from '../support/assertions';
import { Backporting } from '../support/backports';
import { cli, conflicting, ROOT } from '../support/core';
import { branchNames, forkClone, server } from '../support/forks';
import { lines, Repo } from '../support/repo';
import { shellIn } from '../support/shell';

const read = (page) => readFileSync(join(ROOT, 'docs', page), 'utf8');
const PAGES = ['first-steps.md', ...readdirSync(join(ROOT, 'docs/how-to')).map((name) => `how-to/${name}`)];

/** Each line must exit with 0, unless its comment says otherwise. Returns all that they printed. */
function follow(page, repo, standIns = {}) {
  const commands = [...read(page).matchAll(/```sh\n([^`]*)/g)].flatMap(([, block]) => block.trim().split('\n'));
  const script = commands.map((line) => {
    const [command, comment = ''] = line.split(/ +# /);
    const wanted = /exits with (\d)/.exec(comment)?.[1] ?? 0;
    return `code=0; ${command} || code=$?; test $code = ${wanted} || { echo "exit $code"; exit 1; }`;
  });
  const { code, out, err } = shellIn(repo, standIns)(script.join('\n'), { EDITOR: 'resolve' });
  assert.equal(code, 0, out + err);
  return out + err;
}

function demo() {
  const repo = new Repo();
  cli(repo, ['demo', '.']);
  return repo;
}

describe('the commands of', () => {
  before(function () {
    if (process.platform !== 'linux') this.skip();
  });

  it('the first steps merge, warn and undo', () => {
    const folder = new Repo();
    assert.match(follow('first-steps.md', folder), /Done: Merge[^]*belongs on maint[^]*Done: Undo/);
    assertLacks(new Repo(join(folder.path, 'corner-shop')), 'master', 'maint');
  });

  it('placing a fix get both fixes onto maint', () => {
    const repo = demo();
    follow('how-to/place-a-fix.md', repo);
    assert.match(repo.show('next:src/cart.js'), /sum \+ price, 0/);
    assert.equal(repo.show('maint:src/receipt.js'), repo.show('fix-receipt:src/receipt.js'));
  });

  it('a patch release publish a tag with the two requests', () => {
    const project = new Backporting();
    project.release('v2.0.0');
    project.edit('Fix a crash (#7)', 7);
    project.edit('Add an option (#8)', 18);
    project.edit('Fix a leak (#9)', 29);
    const origin = project.repo.clone('--bare');
    project.repo.git('remote', 'add', 'origin', origin.path);
    follow('how-to/patch-release.md', project.repo, { npm: 'grep -q fixed29 app.js' });
    assert.deepEqual(origin.show('v2.0.1:app.js').match(/fixed\d+/g), ['fixed7', 'fixed29']);
  });

  it('merging upwards push the resolution', () => {
    const origin = conflicting().clone('--bare');
    const repo = origin.clone().branch('maint', 'origin/maint');
    follow('how-to/merge-upwards.md', repo, { resolve: 'echo resolved >"$1"' });
    assert.equal(origin.show('next:app.js'), 'resolved\n');
    assertContains(origin, 'next', 'maint');
  });

  it('contributing push a backport to the fork, and print its address', () => {
    const project = Repo.classic();
    project.commit('Fix five', { 'app.js': lines({ 5: 'fixed' }) });
    const { repo, fork } = forkClone(project);
    assert.match(follow('how-to/contribute-from-a-fork.md', repo), /https:\S+compare\/maint\.\.\./);
    assert.ok(branchNames(fork).includes('backport/maint/five'), String(branchNames(fork)));
  });

  it('setting up a team give a hook that warns', () => {
    const repo = server(Repo.classic()).clone();
    const [, policy] = /```json\n([^`]*)/.exec(read('how-to/set-up-a-team.md'));
    repo.commit('Pin the branches', { '.branchwise.json': policy });
    assert.doesNotMatch(follow('how-to/set-up-a-team.md', repo), /\.branchwise\.json:/);
    const { err } = shellIn(repo.stage({ 'app.js': lines({ 5: 'fixed' }) }))('git commit -m "Fix a crash"');
    assert.match(err, /belongs on maint/);
  });

  it('finding a way out abort, and show the trace', () => {
    const repo = conflicting();
    repo.commitOn('next', 'Cook');
    repo.commit('More');
    cli(repo, ['merge-up', '--from', 'master', '--yes']);
    const before = repo.state();
    cli(repo, ['merge-up', '--yes']);
    assert.match(follow('how-to/when-something-went-wrong.md', repo), /is not finished[^]*Aborted[^]* ms {2}git /);
    assert.deepEqual(repo.state(), before);
  });
});

describe('the words in bold', () => {
  it('are on the screen', () => {
    const source = readdirSync(join(ROOT, 'src'), { recursive: true, encoding: 'utf8' })
      .filter((name) => name.endsWith('.ts'))
      .map((name) => readFileSync(join(ROOT, 'src', name), 'utf8'))
      .concat(readFileSync(join(ROOT, 'package.json'), 'utf8'))
      .join();
    const parts = PAGES.flatMap((page) => [...read(page).matchAll(/\*\*(?:Branchwise: )?(.*?)\*\*/g)])
      // These are filled in when they are shown.
      .flatMap(([, label]) => label.split(/BRANCH|TOPIC|maint\b|master|1 change|Maintenance|\.branchwise\.json/))
      .map((part) => part.trim());
    assert.deepEqual(
      parts.filter((part) => !source.includes(part)),
      [],
    );
  });
});
