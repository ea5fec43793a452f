// The door keeps what the user has made, and the look before a commit finds what they did not choose.
import assert from 'node:assert/strict';
import { ESLint } from 'eslint';
import { isEditedToTheEnd } from '../../src/conflicts/handEdits';
import { acceptSure, applyProposal, rejectProposal } from '../../src/conflicts/proposals/accept';
import { proposeForStopped } from '../../src/conflicts/proposals/stopped';
import { acceptSide, takeStage, unmarkForMergeEditor } from '../../src/conflicts/resolve';
import { atConflict, continueGit, savedTexts } from '../support/conflicts';
import { cli, conflicting, ROOT } from '../support/core';
import { lines } from '../support/repo';
import { stopped } from '../support/stops';

const text = (changes) => lines(changes, 30);
const FIRST_CONFLICT = /^<{7} [^]*?^>{7} .*\n/m;

async function withProposal(repo) {
  const action = await atConflict(repo);
  const { repository, git, conflicts } = action;
  const [proposal] = await proposeForStopped(repository, git, conflicts, { isUpwards: false, between: [] });
  return [action, proposal];
}

describe('the door', () => {
  it('keeps each version that only the user has, once, and nothing that git made', async () => {
    const repo = await stopped('merge', 'two conflicts');
    repo.stage({ 'other.js': 'staged\n' }).write({ 'other.js': 'on the disk\n' });
    const unsaved = [{ path: 'other.js', content: Buffer.from('in the editor\n') }];
    for (let clicks = 0; clicks < 2; clicks++) await atConflict(repo, undefined, unsaved);
    assert.deepEqual((await savedTexts(repo, 'other.js')).sort(), ['in the editor\n', 'on the disk\n', 'staged\n']);
    assert.deepEqual([await savedTexts(repo, 'app.js'), await savedTexts(repo, 'clean.js')], [[], []]);
  });

  it('keeps the uncommitted edits that `checkout --merge` has made a side of', async () => {
    const repo = conflicting().write({ 'app.js': lines({ 5: 'mine' }) });
    repo.git('checkout', '--merge', 'maint');
    await takeStage(await atConflict(repo), 2);
    // A current git stashes them itself.
    const copies = repo.git('stash', 'list') ? [repo.show('stash:app.js')] : await savedTexts(repo, 'app.js');
    assert.ok(copies.includes(lines({ 5: 'mine' })), 'the edits have no copy');
  });

  it('cannot be gone round by the editor’s code', async () => {
    const code = "import { addPaths } from '../../git/staging';\nexport const stage = addPaths;\n";
    const parserOptions = { projectService: false };
    const eslint = new ESLint({
      cwd: ROOT,
      overrideConfig: { files: ['src/**/*.ts'], languageOptions: { parserOptions } },
      ruleFilter: ({ ruleId }) => ruleId === 'no-restricted-imports',
    });
    const [{ messages }] = await eslint.lintText(code, { filePath: 'src/ui/conflicts/accept.ts' });
    assert.match(messages[0].message, /Go through the door/);
  });
});

describe('the merge editor’s text', () => {
  const halfResolved = async (more = (each) => each) => {
    const repo = await stopped('merge', 'two conflicts');
    return repo.write({ 'app.js': more(repo.read('app.js').replace(FIRST_CONFLICT, 'by hand\n')) });
  };

  it('has the conflict that was resolved by hand, and the base’s lines for the other', async () => {
    const repo = await halfResolved();
    await unmarkForMergeEditor(await atConflict(repo));
    assert.equal(repo.read('app.js'), text({ 5: 'by hand', 12: 'their twelve' }));
    assert.equal(await isEditedToTheEnd(await atConflict(repo)), false);
  });

  it('is not made where an edit between the markers would go', async () => {
    const repo = await halfResolved((each) => each.replace('ours twenty', 'edited twenty'));
    const before = repo.read('app.js');
    assert.deepEqual([await unmarkForMergeEditor(await atConflict(repo)), repo.read('app.js')], [undefined, before]);
  });

  it('is made where git and merge-file cut the conflicts differently', async () => {
    const repo = await stopped('merge', 'two conflicts');
    repo.git('merge', '--abort');
    repo.commit('Near', { 'app.js': text({ 5: 'ours five', 7: 'ours seven' }) });
    repo.commitOn('1.0', 'Near', { 'app.js': text({ 5: 'their five', 7: 'their seven' }) });
    repo.attempt('merge', '1.0');
    repo.write({ 'app.js': `${repo.read('app.js')}by hand\n` });
    await unmarkForMergeEditor(await atConflict(repo));
    assert.equal(repo.read('app.js'), `${text({})}by hand\n`);
  });

  it('has what a proposal for a part has settled', async () => {
    const repo = await stopped('merge', 'a proposal for a part');
    await applyProposal(...(await withProposal(repo)), true);
    await unmarkForMergeEditor(await atConflict(repo));
    assert.equal(repo.read('app.js'), text({ 5: 'const value5 = 0;', 6: 'const value6 = 60;' }));
  });
});

describe('conflict markers in a commit', () => {
  for (const operation of ['merge', 'Merge Upwards']) {
    it(`are found in the stages of a file that both sides renamed, in a ${operation}`, async () => {
      const repo = await stopped(operation, 'renamed twice');
      for (const { path } of (await atConflict(repo)).files) await acceptSide(await atConflict(repo, path), 2);
      const { stop } = cli(repo, ['continue', '--json']).json();
      assert.deepEqual([stop.reason, stop.markers], ['markers', [{ path: 'ours.js', line: 5 }]]);
    });
  }

  for (const [what, content, isFound] of [
    ['longer ones', '<<<<<<<<<<<< a\nb\n', true],
    ['short ones, as a whole conflict', '<<< a\nb\n===\nc\n>>> d\n', true],
    ['a divider that was left', 'a\n=======\nb\n', true],
    ['a prompt and a heading', '>>> 1 + 1\nA heading\n=========\n', false],
  ] as const) {
    it(`${isFound ? 'are' : 'are not'} found in a file that had no conflict: ${what}`, async () => {
      const repo = conflicting();
      repo.attempt('merge', 'maint');
      repo.stage({ 'app.js': lines({ 5: 'both' }), 'notes.txt': content });
      assert.equal((await continueGit(repo)).status, isFound ? 'objected' : 'done');
    });
  }
});

describe('a proposal that follows moved code', () => {
  async function editing() {
    const repo = await stopped('cherry-pick', 'moved code');
    const before = repo.read('app.js');
    await applyProposal(...(await withProposal(repo)), false);
    assert.match(repo.read('app.js'), /moved5 = 0/);
    return { repo, before };
  }

  it('leaves nothing when it is rejected, but for the user’s own edits', async () => {
    const { repo, before } = await editing();
    repo.write({ 'app.js': `mine\n${repo.read('app.js').replace('moved5 = 0', 'moved5 = -1')}` });
    await rejectProposal(await atConflict(repo));
    assert.deepEqual([repo.show(':0:app.js'), repo.read('app.js')], [before, `mine\n${before}`]);
    assert.match((await savedTexts(repo, 'app.js'))[0], /moved5 = -1/);
  });

  it('goes as a whole when a side is accepted in its place', async () => {
    const { repo, before } = await editing();
    await acceptSide(await atConflict(repo), 2);
    assert.equal(repo.show(':0:app.js'), before);
  });

  it('is asked about if it comes back after it was rejected, as by an editor’s Undo', async () => {
    const { repo } = await editing();
    const proposed = repo.read('app.js');
    await rejectProposal(await atConflict(repo));
    repo.stage({ 'app.js': proposed, 'old.js': null });
    assert.match(cli(repo, ['continue']).out, /what you rejected is still in app\.js[^]*--anyway/);
    cli(repo, ['continue', '--anyway']);
    assert.equal(repo.show('main:app.js'), proposed);
  });
});

describe('a rejected proposal', () => {
  it('stays rejected for other processes, until git moves on', async () => {
    const repo = await stopped('merge', 'a sure proposal');
    await rejectProposal(await atConflict(repo));
    assert.match(cli(repo, ['continue', '--accept-proposals']).out, /conflicts in app\.js and later\.js/);
    repo.git('merge', '--abort');
    repo.attempt('merge', '1.0');
    const [{ kept, conflicts }, proposal] = await withProposal(repo);
    assert.deepEqual(await acceptSure(kept, conflicts, [proposal]), [proposal]);
  });
});
