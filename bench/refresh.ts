// Measures refreshes and operations inside one process, as the extension host would run them. Prints JSON.
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { readConflicts } from '../src/conflicts/conflicts';
import { leftoverMarker } from '../src/conflicts/markers';
import { currentBranch } from '../src/git/refs';
import { branchesBetween } from '../src/conflicts/proposals/adaptedCopy';
import { propose, proposeUnverified } from '../src/conflicts/proposals/propose';
import { readCommit } from '../src/git/log';
import { mergerFor } from '../src/git/merger';
import { openRepository } from '../src/git/repository';
import { conflictedPick } from '../src/operations/engine/proposals';
import { Runner } from '../src/operations/engine/runner';
import { planMergeUp } from '../src/operations/mergeUp/mergeUp';
import { backportBranches, readBoard } from '../src/placement/backports/board';
import { learn } from '../src/placement/habits/learn';
import { mainline } from '../src/workflow/layout';
import { LayoutReader } from '../src/workflow/layoutReader';
import type { Snapshot } from '../src/workflow/snapshot';
import { SnapshotReader } from '../src/workflow/snapshotReader';

const MOST_BACKPORTS = { tried: 200, timed: 20 };

/** What the proposals add to a preview, with and without the verifier, for the likeliest backports that conflict on the oldest branch. */
async function timeProposals(snapshot: Snapshot): Promise<number[][]> {
  const [target] = backportBranches(snapshot);
  if (!target) return [];
  const { git } = snapshot.repository;
  const context = { ...snapshot, git };
  const needed = (await readBoard(snapshot, git)).rows.filter(({ cells }) =>
    ['needed', 'unlikely'].includes(cells.at(-1)?.state ?? ''),
  );
  const times: number[][] = [];
  for (const row of needed.slice(0, MOST_BACKPORTS.tried)) {
    const commit = await readCommit(git, row.commit);
    const trial = await mergerFor(context).pick(commit, target.tip);
    if (!trial.conflicts.length) continue;
    const merge = await conflictedPick(context, commit, trial, target, branchesBetween(snapshot, target.name));
    const rounds: number[] = [];
    // The first fills the caches that both use.
    for (const work of [proposeUnverified, propose, proposeUnverified]) {
      const started = performance.now();
      await work(merge);
      rounds.push(performance.now() - started);
    }
    if (times.push(rounds) === MOST_BACKPORTS.timed) break;
  }
  return times;
}

async function main([mode, folder]: string[]): Promise<void> {
  let processes = 0;
  const repository = await openRepository(folder!, { log: () => processes++ });
  const { git, gitDir } = repository;
  const delay = monitorEventLoopDelay({ resolution: 1 });
  const timed = async (work: () => Promise<unknown>): Promise<{ ms: number; processes: number }> => {
    processes = 0;
    const started = performance.now();
    await work();
    return { ms: performance.now() - started, processes };
  };
  const results: Record<string, unknown> = {};
  delay.enable();
  if (mode === 'conflicts') {
    results.read = await timed(() => readConflicts(git, gitDir));
    results.scan = await timed(() => leftoverMarker(git, 'large.txt'));
  } else if (mode === 'cascade') {
    const plan = await planMergeUp(await new LayoutReader(repository).read(), { from: await currentBranch(git) });
    results.run = await timed(() => new Runner(repository).start(plan));
  } else if (mode === 'proposals') {
    results.ms = await timeProposals(await new SnapshotReader(repository).read());
  } else if (mode === 'learn') {
    const layout = await new LayoutReader(repository).read();
    delay.reset();
    results.first = await timed(() => learn(layout));
    const { name, latest } = mainline(layout)!;
    const move = (tip: string): Promise<unknown> => git.run(['update-ref', `refs/heads/${name}`, tip]);
    await move(await git.line(['commit-tree', '-m', 'New', '-p', latest, `${latest}^^{tree}`]));
    const moved = await new LayoutReader(repository).read();
    results.next = await timed(() => learn(moved));
    await move(latest);
  } else {
    const reader = new SnapshotReader(repository);
    results.cold = await timed(() => reader.read());
    const warm = [];
    const start = await git.line(['rev-parse', 'HEAD']);
    for (let i = 0; i < 9; i++) {
      await git.run([
        'update-ref',
        'HEAD',
        await git.line(['commit-tree', '-m', `New ${i}`, '-p', 'HEAD', 'HEAD^{tree}']),
      ]);
      warm.push(await timed(() => reader.read()));
    }
    await git.run(['update-ref', 'HEAD', start]);
    results.warm = warm.sort((a, b) => a.ms - b.ms)[4];
  }
  await new Promise((resolve) => setTimeout(resolve, 5));
  console.log(
    JSON.stringify({ ...results, blockedMs: delay.max / 1e6, megabytes: process.resourceUsage().maxRSS / 1024 }),
  );
}

void main(process.argv.slice(2));
