// Two branches that conflict, for the tests of proposals.
import { planMergeUp } from '../../src/operations/mergeUp/mergeUp';
import { planPicks, snapshot } from './core';
import { lines, Repo } from './repo';

export const text = (...all) => all.map((line) => `${line}\n`).join('');

function project(flow, start, older = ['1.0']) {
  const repo = Repo.init('main');
  repo.commit('Start', start);
  for (const name of older) repo.branch(name);
  const policy = JSON.stringify({ flow, branches: [...older, 'main'] });
  return repo.write({ '.git/info/exclude': '.branchwise.json\n', '.branchwise.json': policy });
}

/** 1.0 has `target`. On main that has become `base`, and its last commit makes `change`. */
export function backporting({ target, base, change }, older?) {
  const repo = project('backport', target, older);
  repo.commit('Move on', base);
  repo.commit('Fix the fault', change);
  return repo;
}

/** Both began with `base`. main has made `target` of it, and 1.0 `change`. */
export function mergingUp({ target, base, change }) {
  const repo = project('merge-up', base);
  repo.commit('Move on', target);
  repo.commitOn('1.0', 'Fix the fault', change);
  return repo;
}

/** A fix to line 5, where only main has changed line 6. */
export const NEIGHBOURS = {
  target: { 'app.js': lines() },
  base: { 'app.js': lines({ 6: 'const value6 = 60;' }) },
  change: { 'app.js': lines({ 5: 'const value5 = 0;', 6: 'const value6 = 60;' }) },
};
export const FIXED = lines({ 5: 'const value5 = 0;' });

/** The first step's proposal for its first conflict, with the text of each file. */
export async function proposalIn(repo) {
  const known = await snapshot(repo);
  const plan = await (known.flow === 'backport' ? planPicks(known, [repo.oid('main')], ['1.0']) : planMergeUp(known));
  const [{ conflicts, proposals }] = plan.steps;
  if (!conflicts?.length) throw new Error('There is no conflict.');
  const proposal = proposals?.find(({ path }) => path === conflicts[0]);
  const textOf = (entry) => (entry ? repo.bytes('cat-file', 'blob', entry.oid).toString() : null);
  return (
    proposal && {
      ...proposal,
      texts: Object.fromEntries(proposal.files.map(({ path, entry }) => [path, textOf(entry)])),
    }
  );
}

/** For one file. Each version is a list of lines, or its whole content. */
export async function proposed(path, versions, make = backporting) {
  const file = (version) => ({ [path]: Array.isArray(version) ? text(...version) : version });
  const proposal = await proposalIn(
    make({ target: file(versions.target), base: file(versions.base), change: file(versions.change) }),
  );
  return proposal && { ...proposal, lines: proposal.texts[path]?.split('\n').slice(0, -1) };
}
