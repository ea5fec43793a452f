// Starts the command line with V8's compiled code from an earlier run, to shorten a check.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Script } from 'node:vm';
import { writeAtomicallySync } from '../util/atomicWrite';

const ERROR_EXIT_CODE = 2;

/** The bundle of main.ts as a function expression, and its hash. The build fills both in. */
declare const PROGRAM: string;
declare const PROGRAM_HASH: string;

// Beside the program, where only those who could change the program can write.
const cacheFile = join(__dirname, `cli-${PROGRAM_HASH}.cache`);

function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    // The cache is optional, and the folder may be read-only.
    return undefined;
  }
}

const cachedData = attempt(() => readFileSync(cacheFile));
const script = new Script(PROGRAM, { filename: 'branchwise', cachedData });
if ((!cachedData || script.cachedDataRejected) && ['check', 'run'].some((word) => process.argv.includes(word))) {
  // At the end, so that it covers the functions that a check really runs.
  process.on('exit', (code) =>
    attempt(() => {
      if (code !== ERROR_EXIT_CODE) writeAtomicallySync(cacheFile, script.createCachedData());
    }),
  );
}
script.runInThisContext()(require, __filename);
