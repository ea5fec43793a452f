// Runs the tests that need no editor, each file in a process of its own.
// Most of their time goes to starting git, which copies the starting process. One that has grown takes twice as long.
import { readdirSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { nodeOutput, root } from './run.mjs';

export const MOCHA = 'node_modules/mocha/bin/mocha.js';
/** These keep a process small, and its compilers from running beside it. */
const LEAN = ['--optimize-for-size', '--no-opt', '--liftoff-only'];

/** The files of one job. Those of the forge share a Gitea, and go first as they take longest. */
function jobsFor(files) {
  const ofForge = files.filter((file) => file.startsWith('test/forge/'));
  const others = files.filter((file) => !ofForge.includes(file)).map((file) => [file]);
  return ofForge.length ? [ofForge, ...others] : others;
}

export const coreFiles = () =>
  readdirSync(join(root, 'test'), { recursive: true })
    .map((name) => `test/${name.replaceAll('\\', '/')}`)
    .filter((file) => file.endsWith('.test.ts') && !file.startsWith('test/editor/'))
    .sort();

export async function runCoreTests(files) {
  const jobs = jobsFor(files);
  const totals = { passing: 0, pending: 0, failing: 0 };
  const failed = [];
  const work = async () => {
    for (let job = jobs.shift(); job; job = jobs.shift()) {
      const { code, output } = await nodeOutput([...LEAN, MOCHA, ...job]);
      for (const word of Object.keys(totals))
        totals[word] += Number(new RegExp(`(\\d+) ${word}`).exec(output)?.[1] ?? 0);
      const name = job.length > 1 ? 'test/forge' : job[0];
      if (code) failed.push(name);
      const summary = output.match(/Not run, .*|\d+ passing.*/g)?.join('\n    ');
      console.log(code ? `  ✘ ${name}\n${output}` : `  ✔ ${name}: ${summary}`);
    }
  };
  await Promise.all(Array.from({ length: availableParallelism() }, work));
  console.log(`\n${totals.passing} passed, ${totals.failing} failed, ${totals.pending} not run`);
  if (failed.length) throw new Error(`Tests failed in ${failed.join(', ')}.`);
}
