import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import fc from 'fast-check';
import { CHILD_ENV, runner, SEED, snapshot } from './core';
import { branchesOf } from './forks';
import { checkpoint, tempFolder } from './repo';

const SAMPLED_KILLS = 3;

let victim;

/** A seeded sample of 1 to `writes`, or all of them on request. */
function killPoints(writes, name) {
  const all = Array.from({ length: writes }, (_, i) => i + 1);
  if (process.env.BRANCHWISE_KILLS === 'all' || writes <= SAMPLED_KILLS) return all;
  const some = fc.subarray(all, { minLength: SAMPLED_KILLS, maxLength: SAMPLED_KILLS });
  return fc.sample(some, { seed: SEED.seed + fc.hash(name), numRuns: 1, unbiased: true })[0];
}

/** Returns how many commands that may write it has run, or undefined if it was killed. */
function runVictim(repo, planFile, verb, calls) {
  if (!victim) {
    victim = join(tempFolder(), 'victim.js');
    buildSync({
      entryPoints: [join(__dirname, 'victim.ts')],
      outfile: victim,
      bundle: true,
      platform: 'node',
      mainFields: ['module', 'main'],
      external: ['@vscode/tree-sitter-wasm'],
    });
  }
  const env = { ...process.env, ...CHILD_ENV, NODE_PATH: join(__dirname, '../../node_modules') };
  const { signal, status, stdout, stderr } = spawnSync(
    process.execPath,
    [victim, repo.path, planFile, verb, String(calls)],
    {
      env,
    },
  );
  assert.ok(signal || status === 0, stderr.toString());
  return signal ? undefined : Number(stdout);
}

/** The folders that stand in for the repository's servers. */
const serversOf = (repo) => (repo.servers ?? []).map(({ path }) => path);

const stateOf = (repo) => ({
  ...repo.state(),
  upstreams: repo.git('for-each-ref', '--format=%(refname) %(upstream)', 'refs/heads'),
});

/** Commit ids differ from run to run, so results are compared by their trees and subjects. */
const outcome = (repo) => ({
  ...stateOf(repo),
  refs: repo.git(
    'for-each-ref',
    '--format=%(refname) %(tree) %(subject)',
    'refs/heads',
    'refs/tags',
    'refs/remotes',
    'refs/stash',
  ),
  servers: (repo.servers ?? []).map((server) => server.git('for-each-ref', '--format=%(refname) %(tree) %(subject)')),
});

async function finish(repo, resolution) {
  const engine = await runner(repo);
  for (let tries = 0; engine.journal.open(); tries++) {
    const { stop } = await engine.resume({ resolveIn: 'own' });
    assert.ok(!stop || (['conflict', 'check'].includes(stop.reason) && tries < 3), `${stop?.message} ${stop?.output}`);
    if (stop?.reason === 'conflict') repo.stage(resolution);
  }
}

/**
 * Kills the process after git commands that may write. Continue must then reach the result of an undisturbed run,
 * and Abort the state from before. A repository that is pushed from has its `servers`. With a `resolution`, the kills also hit the Continue and Abort after a conflict.
 */
export function survivesKills(name, prepare, make, resolution?) {
  it(name, async function () {
    this.timeout(3_600_000);
    const repo = await prepare();
    const planFile = join(tempFolder(), 'plan.json');
    writeFileSync(planFile, JSON.stringify(await make(await snapshot(repo), repo)));
    const before = stateOf(repo);
    const keepState = () => checkpoint(repo.path, ...serversOf(repo));
    const published = () => (repo.servers ?? []).map(branchesOf).join();
    const publishedBefore = published();
    const toStart = keepState();
    const startWrites = runVictim(repo, planFile, 'start', 0);
    if (resolution) repo.stage(resolution);
    const toConflict = resolution && keepState();
    await finish(repo, resolution);
    const wanted = outcome(repo);

    let kills = 0;
    for (const verb of resolution ? ['start', 'resume', 'abort'] : ['start']) {
      const reset = verb === 'start' ? toStart : toConflict;
      reset();
      const writes = verb === 'start' ? startWrites : runVictim(repo, planFile, verb, 0);
      assert.ok(writes > 0, `${verb} ran no command that writes`);
      for (const calls of killPoints(writes, name + verb)) {
        reset();
        // Whether git finds a file's index entry fresh depends on the clock, so a run may need fewer.
        if (runVictim(repo, planFile, verb, calls) !== undefined) continue;
        kills++;
        const where = `${verb}, killed after write ${calls}`;
        const toCrash = keepState();
        const engine = await runner(repo);
        const open = engine.journal.open();
        const aborted = open && (await engine.abort());
        // Abort does not take a push back, and has to say so.
        if (open && published() !== publishedBefore) assert.match(aborted.notes.join(' '), /has been pushed/, where);
        if (open || verb === 'abort') assert.deepEqual({ where, ...stateOf(repo) }, { where, ...before });
        if (verb === 'abort') continue;
        toCrash();
        await finish(repo, resolution);
        assert.deepEqual({ where, ...outcome(repo) }, { where, ...wanted });
      }
    }
    assert.ok(kills > 0, 'no run was killed');
  });
}
