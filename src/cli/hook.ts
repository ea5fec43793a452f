import { explain } from '../git/errors';
import { REFLOG_ACTION } from '../git/refs';
import type { Repository } from '../git/repository';
import { BLOCK_CODE, HOOK_MODE, hookManagerAdvice, installHook, uninstallHook } from '../operations/hook';
import { branchesToLearn } from '../placement/habits/subjects';
import { LayoutReader } from '../workflow/layoutReader';
import { parse, usageError } from './arguments';
import { checkPending, describe, readMessage } from './check';
import { catchUpInBackground, learnWithProgress, summarise } from './learn';
import { open } from './repository';
import { print, warn, type ExitCode } from './terminal';

const LONGEST_MS = 10_000;

export async function hook(args: string[]): Promise<ExitCode> {
  if (args[0] === 'run') return runHook(args[1] ?? '');
  const { values, positionals } = parse(args, { block: { type: 'boolean' } }, 1);
  if (positionals[0] === 'install') {
    const repository = await open();
    const file = await installHook(repository, __filename, !!values.block);
    print(
      `Installed in ${file}. It ${values.block ? 'stops the commit' : 'only warns'} when a fix belongs on an older branch.`,
    );
    const advice = await hookManagerAdvice(repository);
    if (advice) print(advice);
    await learnForHook(repository);
  } else if (positionals[0] === 'uninstall') {
    await uninstallHook(await open());
    print('The hook is uninstalled.');
  } else throw usageError('hook needs "install" or "uninstall".');
  return 0;
}

/** The hook works without habits, so a failure here is no failure to install it. */
async function learnForHook(repository: Repository): Promise<void> {
  try {
    const layout = await new LayoutReader(repository).read();
    if (branchesToLearn(layout).length) print(summarise(layout, await learnWithProgress(layout)));
  } catch (error) {
    warn(`The project's habits could not be learned. ${explain(error)}`);
  }
}

/** Whatever goes wrong here, the commit goes ahead. */
async function runHook(file: string): Promise<ExitCode> {
  if (process.env.GIT_REFLOG_ACTION === REFLOG_ACTION) return 0;
  setTimeout(() => process.exit(0), LONGEST_MS).unref();
  try {
    const layout = await new LayoutReader(await open()).read();
    const result = await checkPending(layout, readMessage(layout, file), { stagedOnly: true });
    await catchUpInBackground(layout).catch(() => undefined);
    if (!result.verdict.belongsOn) return 0;
    warn(`branchwise: ${describe(result)}`);
    if (layout.config.get(HOOK_MODE) !== 'block') return 0;
    warn('The commit was stopped; your change is still staged. To commit here anyway, add --no-verify.');
    return BLOCK_CODE as ExitCode;
  } catch (error) {
    warn(`branchwise: this commit was not checked. ${explain(error)}`);
    return 0;
  }
}
