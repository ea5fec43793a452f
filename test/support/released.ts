// Version 0.1.0 itself, built from this project's history, to write the journals that users have.
import { execFileSync, spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { ROOT } from './core';
import { tempFolder } from './repo';

const VERSION_0_1_0 = '3e7cead';

const DRIVER = `
import { openRepository } from './src/git/repository';
import { Runner } from './src/operations/engine/runner';
import { SnapshotReader } from './src/workflow/snapshot';
import { planCommitOnOlder } from './src/operations/commitOnOlder';
import { planRevertCommit } from './src/operations/cycle/revert';
import { planApplyPatches } from './src/operations/exchange/applyPatches';
import { planMergeUp } from './src/operations/mergeUp';
import { planMoveTopic } from './src/operations/moveTopic';
import { planPickDown } from './src/operations/pickDown';

const planners = { planCommitOnOlder, planRevertCommit, planApplyPatches, planMergeUp, planMoveTopic, planPickDown };
const { planner, args, room, killAfter } = JSON.parse(process.argv[2]);
const log = (words) => words.includes(killAfter) && process.kill(process.pid, 'SIGKILL');
openRepository('.', { log }).then(async (repository) => {
  const plan = await planners[planner](await new SnapshotReader(repository).read(), ...args);
  await new Runner(repository).start(plan, { room });
});
`;

let program;

/** A shallow clone or an unpacked archive of this project has not got it. */
export const hasReleasedSource = () => spawnSync('git', ['cat-file', '-e', VERSION_0_1_0], { cwd: ROOT }).status === 0;

function build() {
  const folder = tempFolder();
  const env = { ...process.env, GIT_INDEX_FILE: join(folder, 'index') };
  execFileSync('git', ['read-tree', `${VERSION_0_1_0}:src`], { cwd: ROOT, env });
  execFileSync('git', ['checkout-index', '--all', `--prefix=${folder}/src/`], { cwd: ROOT, env });
  const outfile = join(folder, 'released.js');
  const stdin = { contents: DRIVER, resolveDir: folder };
  buildSync({
    stdin,
    outfile,
    bundle: true,
    platform: 'node',
    mainFields: ['module', 'main'],
    nodePaths: [join(ROOT, 'node_modules')],
  });
  return outfile;
}

/** Plans and starts an operation. With `killAfter`, the process dies after the git command that has that word. */
export function startWithReleased(repo, request) {
  program ??= build();
  const { status, signal, stderr } = spawnSync(process.execPath, [program, JSON.stringify(request)], {
    cwd: repo.path,
  });
  if (request.killAfter ? !signal : status) throw new Error(`Version 0.1.0 did not end as it should: ${stderr}`);
}
