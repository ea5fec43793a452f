import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { lines, Repo } from './repo';
import { Runner } from '../../src/operations/engine/runner';
import { lastUndoable, planUndo } from '../../src/operations/undo';
import { messageOf, readCommit } from '../../src/git/log';
import { openRepository } from '../../src/git/repository';
import { citedCauses, resolveCauses } from '../../src/placement/cause';
import { examineCommit, examinePending } from '../../src/placement/examine';
import { judge } from '../../src/placement/judge';
import { LayoutReader } from '../../src/workflow/layout';
import { SnapshotReader } from '../../src/workflow/snapshot';

export const ROOT = join(__dirname, '../..');
export const CLI = join(ROOT, 'dist/cli.js');
export const SEED = { seed: 20261220 };

export const open = (repo, options?) => openRepository(repo.path, options);
export const snapshot = async (repo, policy?) => new SnapshotReader(await open(repo)).read(policy);

export async function verdict(repo, message, policy?) {
  const layout = await new LayoutReader(await open(repo)).read(policy);
  const { git } = layout.repository;
  return judge(
    layout,
    await examinePending(git, layout),
    message,
    await resolveCauses(git, layout, citedCauses(message)),
  );
}

export async function verdictOn(repo, rev) {
  const layout = await new LayoutReader(await open(repo)).read();
  const commit = await readCommit(layout.repository.git, repo.oid(rev));
  return judge(layout, await examineCommit(layout.repository.git, layout, commit), messageOf(commit));
}

export function cli(repo, args, options: { env?: object; input?: string } = {}) {
  const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined, ...options.env };
  const result = spawnSync(process.execPath, [CLI, ...args], { cwd: repo.path, encoding: 'utf8', ...options, env });
  return { code: result.status, out: result.stdout, err: result.stderr, json: () => JSON.parse(result.stdout) };
}

export const runner = async (repo, options?) => new Runner(await open(repo, options));

/** Makes a plan from a fresh snapshot and runs it. */
export async function perform(repo, make, options?) {
  return (await runner(repo)).start(await make(await snapshot(repo)), options);
}

export async function undo(repo) {
  const { journal } = await runner(repo);
  return perform(repo, ({ repository }) => planUndo(repository, lastUndoable(journal.entries())));
}

/** master has changed line 5, and maint has changed it otherwise. On master. */
export function conflicting() {
  const repo = Repo.classic();
  repo.commit('Master’s way', { 'app.js': lines({ 5: 'master' }) });
  repo.commitOn('maint', 'Maint’s way', { 'app.js': lines({ 5: 'maint' }) });
  return repo;
}
