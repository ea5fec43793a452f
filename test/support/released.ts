// The released versions themselves, built from this project's history, to write what users have stored.
import { execFileSync, spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { CHILD_ENV, ROOT } from './core';
import { tempFolder } from './repo';

const SINCE_0_2 = `
import { SnapshotReader } from './src/workflow/snapshotReader';
import { planCommitOnOlder } from './src/operations/fixes/commitOnOlder';
import { planRevertCommit } from './src/operations/revert';
import { planApplyPatches } from './src/operations/patches/apply';
import { planMergeUp } from './src/operations/mergeUp/mergeUp';
import { planMoveTopic } from './src/operations/topics/moveTopic';`;

export const RELEASES = {
  '0.1.0': {
    commit: '3e7cead',
    journal: 1,
    imports: `
      import { SnapshotReader } from './src/workflow/snapshot';
      import { planCommitOnOlder } from './src/operations/commitOnOlder';
      import { planRevertCommit } from './src/operations/cycle/revert';
      import { planApplyPatches } from './src/operations/exchange/applyPatches';
      import { planMergeUp } from './src/operations/mergeUp';
      import { planMoveTopic } from './src/operations/moveTopic';
      import { planPickDown } from './src/operations/pickDown';`,
  },
  '0.2.0': {
    commit: '01fd4ef',
    journal: 2,
    imports: `${SINCE_0_2}
      import { planPickDown } from './src/operations/backports/pickDown';`,
  },
  '0.3.0': {
    commit: '15f91e3',
    journal: 2,
    imports: `${SINCE_0_2}
      import { planPicks } from './src/operations/backports/backport';
      const planPickDown = (snapshot, oids, [target]) => planPicks(snapshot, new Map([[target, oids]]));`,
  },
};

const START = `
import { openRepository } from './src/git/repository';
import { Runner } from './src/operations/engine/runner';

const planners = { planCommitOnOlder, planRevertCommit, planApplyPatches, planMergeUp, planMoveTopic, planPickDown };
const { planner, args, room, killAfter } = JSON.parse(process.argv[2]);
const log = (words) => words.includes(killAfter) && process.kill(process.pid, 'SIGKILL');
openRepository('.', { log }).then(async (repository) => {
  const plan = await planners[planner](await new SnapshotReader(repository).read(), ...args);
  await new Runner(repository).start(plan, { room, resolveIn: { stash: 'own', worktree: 'separate' }[room] });
});
`;

const sources = new Map();
const programs = new Map();

/** A shallow clone or an unpacked archive of this project has not got it. */
export const hasReleasedSource = (version) =>
  spawnSync('git', ['cat-file', '-e', RELEASES[version].commit], { cwd: ROOT }).status === 0;

function unpack(version) {
  const folder = tempFolder();
  const env = { ...process.env, GIT_INDEX_FILE: join(folder, 'index') };
  execFileSync('git', ['read-tree', RELEASES[version].commit], { cwd: ROOT, env });
  execFileSync('git', ['checkout-index', '--all', `--prefix=${folder}/`], { cwd: ROOT, env });
  return folder;
}

/** Runs a script against that version's source. */
export function runReleased(version, contents, repo, ...args) {
  if (!sources.has(version)) sources.set(version, unpack(version));
  if (!programs.has(version + contents)) {
    const outfile = join(tempFolder(), 'released.js');
    buildSync({
      stdin: { contents, resolveDir: sources.get(version) },
      outfile,
      bundle: true,
      platform: 'node',
      mainFields: ['module', 'main'],
      nodePaths: [join(ROOT, 'node_modules')],
    });
    programs.set(version + contents, outfile);
  }
  const options = { cwd: repo.path, encoding: 'utf8' as const, env: { ...process.env, ...CHILD_ENV } };
  return spawnSync(process.execPath, [programs.get(version + contents), ...args], options);
}

export const releasedCli = (version, repo, ...args) => runReleased(version, "import './src/cli/main';", repo, ...args);

/** Plans and starts an operation. With `killAfter`, the process dies after the git command that has that word. */
export function startWithReleased(version, repo, request) {
  const script = RELEASES[version].imports + START;
  const { status, signal, stderr } = runReleased(version, script, repo, JSON.stringify(request));
  if (request.killAfter ? !signal : status) throw new Error(`Version ${version} did not end as it should: ${stderr}`);
}
