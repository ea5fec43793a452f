import { reportCaught } from '../git/caught';
import { explain } from '../git/errors';
import { REFLOG_ACTION } from '../git/refs';
import type { Repository } from '../git/repository';
import { checkJson } from '../json/check';
import { errorJson } from '../json/error';
import { BLOCK_CODE, HOOK_MODE, hookManagerAdvice, installHook, uninstallHook } from '../operations/hook';
import { branchesToLearn } from '../placement/habits/subjects';
import { LayoutReader } from '../workflow/layoutReader';
import { didYouMean, likelyName, parse, usageError } from './arguments';
import { checkPending, describe, readMessage } from './check';
import { catchUpInBackground, learnWithProgress, summarise } from './learn';
import { open } from './repository';
import { print, printJson, wantsJson, warn, type ExitCode } from './terminal';

const LONGEST_MS = 10_000;

export async function hook(args: string[]): Promise<ExitCode> {
  // A hook manager may add arguments of its own, and must not be refused for them.
  if (args[0] === 'run') return runHook(args.slice(1).find((arg) => arg !== '--json') ?? '');
  const { values, positionals } = parse('hook', args);
  const [action = ''] = positionals;
  if (action !== 'install' && action !== 'uninstall')
    throw usageError(`hook needs "install" or "uninstall".${didYouMean(likelyName(action, ['install', 'uninstall']))}`);
  const repository = await open();
  if (action === 'uninstall') {
    await uninstallHook(repository);
    print('The hook is uninstalled.');
    printJson({ installed: false, file: null, blocks: false, notes: [] });
    return 0;
  }
  const blocks = !!values.block;
  const file = await installHook(repository, __filename, blocks);
  print(
    `Installed in ${file}. It ${blocks ? 'stops the commit' : 'only warns'} when a fix belongs on an older branch.`,
  );
  const notes = [await hookManagerAdvice(repository), await learnForHook(repository)].flatMap((note) => note || []);
  notes.forEach(print);
  printJson({ installed: true, file, blocks, notes });
  return 0;
}

/** Says what it has learned. The hook works without habits, so a failure here is no failure to install it. */
async function learnForHook(repository: Repository): Promise<string | undefined> {
  try {
    const layout = await new LayoutReader(repository).read();
    return branchesToLearn(layout).length ? summarise(layout, await learnWithProgress(layout)) : undefined;
  } catch (error) {
    reportCaught(error);
    warn(`The project's habits could not be learned. ${explain(error)}`);
    return undefined;
  }
}

/** Whatever goes wrong here, the commit goes ahead. */
async function runHook(file: string): Promise<ExitCode> {
  if (process.env.GIT_REFLOG_ACTION === REFLOG_ACTION && !wantsJson()) return 0;
  if (!wantsJson()) setTimeout(() => process.exit(0), LONGEST_MS).unref();
  try {
    const layout = await new LayoutReader(await open()).read();
    const result = await checkPending(layout, readMessage(layout, file), { stagedOnly: true });
    await catchUpInBackground(layout).catch(reportCaught);
    if (wantsJson()) printJson(checkJson(layout, result));
    if (!result.verdict.belongsOn) return 0;
    warn(`branchwise: ${describe(result)}`);
    if (layout.config.get(HOOK_MODE) !== 'block') return 0;
    warn('The commit was stopped; your change is still staged. To commit here anyway, add --no-verify.');
    return BLOCK_CODE as ExitCode;
  } catch (error) {
    reportCaught(error);
    warn(`branchwise: this commit was not checked. ${explain(error)}`);
    printJson(errorJson(error));
    return 0;
  }
}
