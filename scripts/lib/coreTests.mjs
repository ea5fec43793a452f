// The tests that need no editor, each file in a process of its own.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { nodeOutput, root, STAY_SMALL } from './run.mjs';

export const MOCHA = 'node_modules/mocha/bin/mocha.js';

/** The files of each process. Those of the forge share a Gitea, and go first as they take longest. */
function groupsOf(files) {
  const ofForge = files.filter((file) => file.startsWith('test/forge/'));
  const others = files.filter((file) => !ofForge.includes(file)).map((file) => [file]);
  return ofForge.length ? [ofForge, ...others] : others;
}

export const coreFiles = () =>
  readdirSync(join(root, 'test'), { recursive: true })
    .map((name) => `test/${name.replaceAll('\\', '/')}`)
    .filter((file) => file.endsWith('.test.ts') && !file.startsWith('test/editor/'))
    .sort();

/** The job that ends last prints the totals. */
export function coreJobs(files) {
  const groups = groupsOf(files);
  const totals = { passing: 0, pending: 0, failing: 0 };
  let left = groups.length;
  return groups.map((group) => async () => {
    const { code, output } = await nodeOutput([...STAY_SMALL, MOCHA, ...group]);
    for (const word of Object.keys(totals)) totals[word] += Number(new RegExp(`(\\d+) ${word}`).exec(output)?.[1] ?? 0);
    const name = group.length > 1 ? 'test/forge' : group[0];
    const summary = output.match(/Not run, .*|\d+ passing.*/g)?.join('\n    ');
    console.log(code ? `  ✘ ${name}\n${output}` : `  ✔ ${name}: ${summary}`);
    if (--left === 0)
      console.log(`\ncore: ${totals.passing} passed, ${totals.failing} failed, ${totals.pending} not run`);
    if (code) throw new Error(`Tests failed in ${name}.`);
  });
}
