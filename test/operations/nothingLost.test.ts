// Random messy work trees go through every operation, and each way that it can end.
import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { planCommitOnOlder } from '../../src/operations/fixes/commitOnOlder';
import { planMoveCommit } from '../../src/operations/fixes/moveCommit';
import { planImport } from '../../src/operations/imports/vendor';
import { planMergeUp } from '../../src/operations/mergeUp/mergeUp';
import { planApplyPatches } from '../../src/operations/patches/apply';
import { planMaintenanceRelease } from '../../src/operations/releases/patchRelease';
import { planRevertTopic } from '../../src/operations/revert';
import { planThrowaway } from '../../src/operations/throwaway/rebuild';
import { findGraduates, planDeleteGraduated } from '../../src/operations/topics/deleteGraduated';
import { planMergeTopic } from '../../src/operations/topics/mergeTopic';
import { planMoveTopic } from '../../src/operations/topics/moveTopic';
import { planStartTopic } from '../../src/operations/topics/startTopic';
import { drawing, inTurn, planFix, planPicks, runner, snapshot, undo } from '../support/core';
import { bytesIn, makeMess, messes, messyHistory, wholeState } from '../support/messy';
import { lines, Repo, tempFolder } from '../support/repo';

const stageFix = (repo, conflicting) =>
  repo.stage(conflicting ? { 'app.js': lines({ 5: 'fixed' }) } : { 'fix.js': lines({ 5: 'fixed' }) });
const onMaint = (more?) => (s) => planCommitOnOlder(s, 'Fix', { branch: 'maint', ...more });

const OPERATIONS = {
  'Merge Upwards': { make: (s) => planMergeUp(s) },
  'Merge Upwards from a topic': { on: 'topic', make: (s) => planMergeUp(s) },
  'Merge Topic': { on: 'next', make: (s) => planMergeTopic(s, 'topic', 'next') },
  Backport: { make: (s, repo) => planPicks(s, [repo.oid('topic')], ['maint']) },
  'Commit on the Older Branch': { prepare: stageFix, make: onMaint() },
  'Commit on a new topic': { prepare: stageFix, make: onMaint({ topic: 'fix', stay: true }) },
  'Commit and Backport': { prepare: stageFix, make: (s) => planFix(s, { message: 'Fix', base: 'master' }, ['maint']) },
  'Move a commit': { on: 'topic', make: (s, repo) => planMoveCommit(s, repo.oid('HEAD'), { branch: 'maint' }) },
  'Move Topic': { on: 'topic', make: (s) => planMoveTopic(s, 'topic', 'maint') },
  'Revert Topic': { on: 'next', make: (s) => planRevertTopic(s, 'cooking', 'next') },
  'a throw-away rebuild': { on: 'seen', make: (s) => planThrowaway(s, 'seen', ['topic', 'maint']) },
  'Apply Patches': {
    make: (s, repo) =>
      planApplyPatches(s, [repo.git('format-patch', '-1', '-o', tempFolder(), 'topic')], 'new', 'maint'),
  },
  'a release': { make: (s) => planMaintenanceRelease(s, { branch: 'maint', tag: 'v1.0.1' }) },
  'a vendor import': {
    make: (s, _repo, conflicting) => {
      const { path: folder } = new Repo().write({ [conflicting ? 'app.js' : 'arrives.env']: 'theirs' });
      return planImport(s, { folder, branch: 'vendor', tag: 'z-1', into: 'master' });
    },
  },
  'Start Topic': { isAlwaysClean: true, make: (s) => planStartTopic(s, 'new', 'maint') },
  'Delete Graduated Topics': { isAlwaysClean: true, make: async (s) => planDeleteGraduated(s, await findGraduates(s)) },
};

/** Every word is where it was, or in the commit that the user asked for, or where the notes say. */
function assertNothingLost(repo, words, before, entry) {
  const { files } = wholeState(repo);
  const saved = join(repo.path, '.git/branchwise/saved');
  const copies = Object.values(existsSync(saved) ? bytesIn(saved) : {}).join();
  const stashes = repo.git('stash', 'list', '--format=%H %H^2').split(/\s+/).filter(Boolean);
  const holds = (word, ...where) =>
    repo.attempt('grep', '--quiet', '--no-recurse-submodules', '--fixed-strings', '-e', word, ...where);
  // The resolutions made here overwrite parts of that commit, so it is the original that counts.
  const isCommitted = (word) => entry.plan.commitMessage && holds(word, ...entry.plan.keep);

  for (const [path, word] of words) {
    const isTold =
      entry.kept.length > 0 && entry.notes.some((note) => note.includes(path.split('/')[0]) || / more /.test(note));
    const isInPlace = (files[path] ?? files[`${path}/inside`])?.includes(word);
    assert.ok(isInPlace || isCommitted(word) || (isTold && copies.includes(word)), `${word} is lost: ${entry.notes}`);
    const staged = `${word} staged`;
    if (!before.staged.includes(staged)) continue;
    const isStashed = isTold && stashes.length > 0 && holds(staged, ...stashes);
    assert.ok(holds(staged, '--cached') || isCommitted(staged) || isStashed, `${staged} is lost: ${entry.notes}`);
  }
  if (repo.oid('HEAD') === before.tip && !entry.plan.commitMessage)
    assert.deepEqual({ ...wholeState(repo), refs: '' }, { ...before.state, refs: '' });
}

/** Settles every conflict as it comes. The operation may also stop over the user's edits. */
async function resolveAll(repo, entry) {
  while (entry.stop?.reason === 'conflict') {
    const site = new Repo(entry.checkout.path);
    for (const path of new Set(site.git('diff', '--name-only', '--diff-filter=U').split('\n'))) {
      site.write({ [path]: `resolved ${entry.next}\n` }).git('add', '-f', path);
    }
    entry = await (await runner(repo)).resume();
  }
  return entry;
}

async function play({ on = 'master', prepare, make }, ending, mess) {
  const conflicting = ending !== 'finish';
  const repo = messyHistory(conflicting, on);
  const words = makeMess(repo, mess);
  prepare?.(repo, conflicting);
  const before = { state: wholeState(repo), tip: repo.oid('HEAD'), staged: repo.git('diff', '--cached') };
  const plan = await make(await snapshot(repo), repo, conflicting);
  // Only a choice made for a conflict lets edits that clash go to a stash.
  const options = conflicting ? { resolveIn: mess.resolveIn } : {};
  let entry;
  try {
    entry = await (await runner(repo)).start(plan, options);
  } catch (error) {
    assert.match(error.message, /would be overwritten|in the way/);
    return assert.deepEqual(wholeState(repo), before.state);
  }
  if (ending === 'resolve') entry = await resolveAll(repo, entry);
  if (entry.stop) {
    assert.match(entry.stop.message, /conflicts in|would be overwritten|in the way/);
    await (await runner(repo)).abort();
  } else {
    assert.notEqual(ending, 'abort', 'there was no conflict');
    assertNothingLost(repo, words, before, entry);
    await undo(repo);
  }
  assert.deepEqual(wholeState(repo), before.state);
}

describe('uncommitted work survives every operation', function () {
  this.timeout(0);
  const conflicting = Object.entries(OPERATIONS).filter(([, operation]) => !('isAlwaysClean' in operation));
  const ending = (how, entries) => entries.map(([name, operation]) => ({ name, operation, how }));

  for (const [i, [words, cases]] of Object.entries({
    'and its undo': ending('finish', Object.entries(OPERATIONS)),
    'through a conflict, whether it is aborted or resolved and undone': [
      ...ending('abort', conflicting),
      ...ending('resolve', conflicting),
    ],
  }).entries()) {
    it(words, () => {
      const next = inTurn(cases);
      const property = fc.asyncProperty(messes, fc.context(), (mess, context) => {
        const [, { name, operation, how }] = next();
        context.log(`${name}, ${how}`);
        return play(operation, how, mess);
      });
      return fc.assert(property, drawing(Math.max(24, cases.length), i));
    });
  }
});
