// Installs the commit-msg hook that gives the warning in a terminal.
import { chmodSync, existsSync, lstatSync, mkdirSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setConfig, unsetConfig } from '../git/config';
import { refusal } from '../git/errors';
import { hooksFolder, isHuskyFolder } from '../git/hooks';
import { stateFolder, type Repository } from '../git/repository';
import { writeAtomicallySync } from '../util/atomicWrite';
import { shellWord } from '../util/shellWord';

const EXECUTABLE_MODE = 0o755;
const OWNER_MAY_EXECUTE = 0o100;

export const HOOK_MODE = 'branchwise.hook';
/** The one exit code that stops a commit. Node and the shell use others when they fail. */
export const BLOCK_CODE = 86;

// It holds no path, so it is harmless in a hooks folder that is committed or shared between repositories.
const BLOCK = `# >>> branchwise
branchwise_run="$(git rev-parse --git-common-dir)/branchwise/hook/run"
if [ -f "$branchwise_run" ]; then sh "$branchwise_run" "$1" || [ $? -ne ${BLOCK_CODE} ] || exit 1; fi
# <<< branchwise
`;
const OWN_FILE = `#!/bin/sh\n${BLOCK}`;
const CHAINING_FILE = `${OWN_FILE}if [ -x "$0.before-branchwise" ]; then exec "$0.before-branchwise" "$@"; fi\n`;
const SHELL_LINE = /^#!.*\b(ba|da|k|z)?sh\b.*\n/;

const programFolder = (repository: Repository): string => join(stateFolder(repository), 'hook');
export const hookInstalled = (repository: Repository): boolean => existsSync(join(programFolder(repository), 'run'));
const textOf = (file: string): string =>
  lstatSync(file, { throwIfNoEntry: false })?.isFile() ? readFileSync(file, 'latin1') : '';

/** Such a hook does nothing during an operation. */
export const isOnlyOwnHook = (script: string): boolean => script === OWN_FILE;

/** The files that may hold the lines, the best first. Husky rewrites its stubs at every package install, but not its scripts. */
async function hookFiles({ git }: Repository): Promise<[string, ...string[]]> {
  const folder = await hooksFolder(git);
  const plain = join(folder, 'commit-msg');
  return isHuskyFolder(folder) ? [join(dirname(folder), 'commit-msg'), plain] : [plain];
}

export const hookFile = async (repository: Repository): Promise<string> => (await hookFiles(repository))[0];

/** Whether the hook was installed here, and its lines have gone since. */
export async function hookWasOverwritten(repository: Repository): Promise<boolean> {
  if (!hookInstalled(repository)) return false;
  // pre-commit moves a hook that it finds to this name, and goes on running it.
  const files = (await hookFiles(repository)).flatMap((file) => [file, `${file}.legacy`]);
  return !files.some((file) => textOf(file).includes(BLOCK));
}

/** What the user should know about the manager that owns their hooks, if one does. */
export async function hookManagerAdvice(repository: Repository): Promise<string | undefined> {
  const [file, stub] = await hookFiles(repository);
  if (stub)
    return 'Husky keeps this file when packages are installed. It is safe to commit: it does nothing for those without Branchwise.';
  const manager = /\blefthook\b|\bpre-commit\.com\b|\bovercommit\b|\bsimple.git.hooks\b/i.exec(textOf(file))?.[0];
  return (
    manager &&
    `${manager.replace('.com', '').toLowerCase()} will overwrite this file when it is installed again. To keep the warning, have it run "git branchwise hook run" with the message file.`
  );
}

/** Hooks are read and written as Latin-1, which keeps every byte. */
function replaceFile(file: string, text: string, mode = EXECUTABLE_MODE): void {
  writeAtomicallySync(file, Buffer.from(text, 'latin1'), mode);
}

/** The hook runs a copy of the program, because an extension's folder changes with every update. */
export function copyProgram(repository: Repository, cli: string): void {
  const folder = programFolder(repository);

  // .cjs, since the repository around it may declare its scripts to be ES modules.
  writeAtomicallySync(join(folder, 'cli.cjs'), readFileSync(cli));
  const script = `node=${shellWord(process.execPath)}\n[ -x "$node" ] || node=node\nELECTRON_RUN_AS_NODE=1 exec "$node" "$(dirname "$0")/cli.cjs" hook run "$1"\n`;
  writeAtomicallySync(join(folder, 'run'), script, EXECUTABLE_MODE);
}

/** Returns the hook's path. An existing hook keeps running. */
export async function installHook(repository: Repository, cli: string, block: boolean): Promise<string> {
  const [file, stub] = await hookFiles(repository);
  try {
    mkdirSync(join(file, '..'), { recursive: true });
  } catch {
    throw refusal(`${join(file, '..')} cannot hold hooks.`, 'Check core.hooksPath.');
  }
  const stat = lstatSync(file, { throwIfNoEntry: false });
  const text = textOf(file);
  const runs = !!stat && (process.platform === 'win32' || !!(stat.mode & OWNER_MAY_EXECUTE));
  copyProgram(repository, cli);
  if (stub) removeLines(stub);
  if (!stat) replaceFile(file, OWN_FILE);
  else if (text.includes(BLOCK)) chmodSync(file, stub ? stat.mode : stat.mode | OWNER_MAY_EXECUTE);
  // Husky hands its scripts to sh, so they need no first line and no permission.
  else if (stub && stat.isFile())
    replaceFile(
      file,
      text.replace(/^(#!.*\n)?/, (line) => line + BLOCK),
      stat.mode,
    );
  // A shell script takes the lines itself: hook managers find their work by the script's name.
  else if (runs && SHELL_LINE.test(text))
    replaceFile(
      file,
      text.replace(SHELL_LINE, (line) => line + BLOCK),
      stat.mode,
    );
  else if (lstatSync(`${file}.before-branchwise`, { throwIfNoEntry: false })) {
    throw refusal(`${file}.before-branchwise is in the way.`, 'Keep one of the two hooks, and try again.').offering(
      'retry',
    );
  } else {
    renameSync(file, `${file}.before-branchwise`);
    replaceFile(file, CHAINING_FILE);
  }
  await setConfig(repository.git, HOOK_MODE, block ? 'block' : 'warn');
  return file;
}

function removeLines(file: string): void {
  const text = textOf(file);
  if (text === CHAINING_FILE && lstatSync(`${file}.before-branchwise`, { throwIfNoEntry: false }))
    renameSync(`${file}.before-branchwise`, file);
  else if (text === OWN_FILE || text === CHAINING_FILE) rmSync(file);
  else if (text.includes(BLOCK)) replaceFile(file, text.replace(BLOCK, ''), lstatSync(file).mode);
}

/** Leaves any earlier hook as it was. */
export async function uninstallHook(repository: Repository): Promise<void> {
  (await hookFiles(repository)).forEach(removeLines);
  rmSync(programFolder(repository), { recursive: true, force: true });
  await unsetConfig(repository.git, HOOK_MODE);
}
