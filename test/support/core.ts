import assert from 'node:assert/strict';
import { execFile, spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { readCommit } from '../../src/git/log';
import { openRepository } from '../../src/git/repository';
import { planBackport } from '../../src/operations/backports/backport';
import { Runner } from '../../src/operations/engine/runner';
import { lastUndoable, planUndo } from '../../src/operations/undo';
import { judgeCommit, judgePending } from '../../src/placement/check';
import { LayoutReader } from '../../src/workflow/layoutReader';
import { SnapshotReader } from '../../src/workflow/snapshotReader';
import { lines, Repo } from './repo';
import { assertFits } from './schema';

export const ROOT = join(__dirname, '../..');
export const CLI = join(ROOT, 'dist/cli.js');
/** Certificates and coverage would only slow down the start of each Node that a test runs. */
export const CHILD_ENV = { NODE_EXTRA_CA_CERTS: undefined, NODE_V8_COVERAGE: '' };
export const SEED = { seed: Number(process.env.BRANCHWISE_SEED ?? 20261220) };
/** For a property whose samples are too slow to shrink. */
export const drawing = (runs = 24, seed = 0) => ({
  seed: SEED.seed + seed,
  numRuns: Number(process.env.BRANCHWISE_RUNS ?? runs),
  endOnFailure: true,
});

/** Gives the entries one after another, round and round, so that a few dozen samples are sure to meet each. */
export function inTurn(table) {
  const entries = Object.entries<never>(table);
  let turn = 0;
  return () => entries[turn++ % entries.length];
}

export const open = (repo, options?) => openRepository(repo.path, options);
export const snapshot = async (repo, policy?) => new SnapshotReader(await open(repo)).read(policy);

const layout = async (repo, policy?) => new LayoutReader(await open(repo)).read(policy);
export const verdict = async (repo, message, policy?) =>
  (await judgePending(await layout(repo, policy), message)).verdict;

export async function verdictOn(repo, rev) {
  const read = await layout(repo);
  return (await judgeCommit(read, await readCommit(read.repository.git, repo.oid(rev)))).verdict;
}

export function cli(repo, args, options: { env?: object; input?: string; timeout?: number; isFaulty?: boolean } = {}) {
  const env = { ...process.env, ...CHILD_ENV, ...options.env };
  const result = spawnSync(process.execPath, [CLI, ...args], { cwd: repo.path, encoding: 'utf8', ...options, env });
  return outcomeOf(result.status, result.stdout, result.stderr, options.isFaulty);
}

function outcomeOf(code, out: string, err: string, isFaulty = false) {
  if (!isFaulty) assert.doesNotMatch(err, /met an unexpected error/);
  return { code, out, err, json: (type?) => assertFits(JSON.parse(out), type) };
}

/** For a test whose own process serves what the program calls. */
export function cliInBackground(repo, args, variables = {}) {
  const options = { cwd: repo.path, env: { ...process.env, ...CHILD_ENV, ...variables } };
  return new Promise<[number, string, string]>((resolve) => {
    const child = execFile(process.execPath, [CLI, ...args], options, (_, out, err) =>
      resolve([child.exitCode, out, err]),
    );
    child.stdin.end();
  }).then((ended) => outcomeOf(...ended));
}

export const runner = async (repo, options?) => new Runner(await open(repo, options));

export const planPicks = (known, changes, targets, options = {}) =>
  planBackport(known, { changes, targets, ...options });
export const planFix = (known, fix, targets = [], options = {}) => planPicks(known, [], targets, { fix, ...options });

/** Makes a plan from a fresh snapshot and runs it. */
export async function perform(repo, make, options?) {
  return (await runner(repo)).start(await make(await snapshot(repo)), options);
}

export async function undo(repo) {
  const { journal } = await runner(repo);
  return perform(repo, ({ repository }) => planUndo(repository, lastUndoable(journal.entries())));
}

/** master has changed line 5, and maint has changed it otherwise. On master. */
export const conflicting = () =>
  Repo.from('conflicting', () => {
    const repo = Repo.classic();
    repo.commit('Master’s way', { 'app.js': lines({ 5: 'master' }) });
    repo.commitOn('maint', 'Maint’s way', { 'app.js': lines({ 5: 'maint' }) });
    return repo;
  });

/** maint has a fix for line 5 that merges cleanly. On master. */
export const waiting = () =>
  Repo.from('waiting', () => {
    const repo = Repo.classic();
    repo.commitOn('maint', 'Fix five', { 'app.js': lines({ 5: 'fixed' }) });
    return repo;
  });

/** Reports the test as not run when the Git on PATH is older. */
export function needsGit(test, major, minor) {
  const [ownMajor, ownMinor] = spawnSync('git', ['version'], { encoding: 'utf8' }).stdout.match(/\d+/g).map(Number);
  if (ownMajor > major || (ownMajor === major && ownMinor >= minor)) return;
  console.log(`\n  Not run, as it needs Git ${major}.${minor}: ${test.test.fullTitle()}`);
  test.skip();
}
