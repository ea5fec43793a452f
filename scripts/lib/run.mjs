import { spawn, spawnSync } from 'node:child_process';
import { accessSync, constants } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('../..', import.meta.url));
/** For large tools, which all checkouts of one user share. */
export const cacheFolder = (name) => join(process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache'), 'branchwise', name);
const windows = process.platform === 'win32';

export function run(program, args, options = {}) {
  // Windows starts batch files only through its shell.
  const shell = windows && /\.cmd$/i.test(program);
  const quote = (word) => (shell ? `"${word}"` : word);
  const result = spawnSync(quote(program), args.map(quote), { cwd: root, stdio: 'inherit', shell, ...options });
  if (result.status !== 0) {
    throw new Error(`${program} ${args.join(' ')} failed: ${result.error?.message ?? `exit code ${result.status}`}`);
  }
}

export const works = (program, args, options) => spawnSync(program, args, { stdio: 'ignore', ...options }).status === 0;

export function onPath(name) {
  const names = windows ? [`${name}.cmd`, `${name}.exe`] : [name];
  const candidates = (process.env.PATH ?? '').split(delimiter).flatMap((dir) => names.map((file) => join(dir, file)));
  return candidates.find((file) => {
    try {
      accessSync(file, constants.X_OK);
      return true;
    } catch {
      return false;
    }
  });
}

export const npm = (args, options) => run(onPath('npm') ?? 'npm', args, options);
export const node = (args, options) => run(process.execPath, args, options);

/** For a Node that starts git often. Each start copies the process, and takes twice as long once that has grown. */
export const STAY_SMALL = ['--max-semi-space-size=1', '--no-opt', '--liftoff-only', '--single-threaded'];

/** Returns the exit code, and all that was printed. */
export function nodeOutput(args) {
  const child = spawn(process.execPath, args, { cwd: root, stdio: ['ignore', 'pipe', 'pipe'] });
  const chunks = [];
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => chunks.push(chunk));
  return new Promise((resolve, reject) => {
    child
      .on('error', reject)
      .on('close', (code) => resolve({ code: code ?? 1, output: Buffer.concat(chunks).toString() }));
  });
}

/** Prints its output in one piece when it has ended, so that it does not mix with what runs beside it. */
export async function nodeInBackground(title, args) {
  const { code, output } = await nodeOutput(args);
  process.stdout.write(`\n== ${title}\n${output}`);
  if (code) throw new Error(`${title} failed: exit code ${code}`);
}

/** Runs a script's main function and reports a failure as one line. */
export async function main(work) {
  try {
    await work();
  } catch (error) {
    console.error(`\n${error.message}`);
    process.exit(1);
  }
}
