// Decides whether a step that has no conflict must still be made in a work tree.
import { readFile } from 'node:fs/promises';
import { basename, dirname, isAbsolute, join, relative, sep } from 'node:path';
import { readAttributes } from '../../git/attributes';
import type { Oid } from '../../git/git';
import { configuredHooks, hooksFolder, isExecutable, isHuskyFolder, VERIFYING_HOOKS } from '../../git/hooks';
import { readObjects } from '../../git/objects';
import { withTemporaryIndex } from '../../git/staging';
import { parentsOf } from '../../util/files';
import { isOnlyOwnHook } from '../hook';
import type { CheckoutReason } from '../plan/plan';
import type { StepContext } from './operation';

/** What a step would do, as far as it matters here. */
export interface StepEffect {
  /** The commit that it starts from. */
  tip: Oid;
  /** The tree that it ends with. */
  tree: Oid;
  /** The hooks that git's own command would look for. */
  hooks: string[];
  setting?: string;
  /** The files that go through a merge driver. */
  merged: string[];
}

const MOST_ARGUMENTS = 100;

/** Git LFS installs this one for everybody. It only marks lockable files as read-only. */
const isLfsHook = (script: string): boolean =>
  /^#!\/bin\/sh\ncommand -v git-lfs .*\ngit lfs post-commit "\$@"\n?$/.test(script);

const isIdleScript = (script: string): boolean => isLfsHook(script) || isOnlyOwnHook(script);

/** Hooks may be tracked, as with husky, so the branch can have others than the work tree. */
async function trackedHooks(
  { git, repository }: StepContext,
  folder: string,
  { hooks, tip, tree }: StepEffect,
): Promise<string[]> {
  const inside = relative(repository.root, folder).replaceAll(sep, '/');
  if (repository.bare || isAbsolute(inside) || /^(\.\.|\.git)(\/|$)/.test(inside)) return [];
  const names = hooks.flatMap((hook) => [tip, tree].map((each) => `${each}:${inside ? `${inside}/` : ''}${hook}`));
  const scripts = await readObjects(git, names);
  const active = names.filter((_, i) => scripts[i] && !isIdleScript(scripts[i].content.toString('latin1')));
  return active.map((name) => basename(name.replace(':', '/')));
}

async function activeHooks(context: StepContext, effect: StepEffect): Promise<string[]> {
  const { git, config, repository } = context;
  if (!effect.hooks.length) return [];
  const folder =
    config.get('core.hookspath') === undefined ? join(repository.commonDir, 'hooks') : await hooksFolder(git);
  const scripts = isHuskyFolder(folder) ? dirname(folder) : folder;
  const active = new Set([
    ...configuredHooks(config).flatMap(({ events }) => events),
    ...(await trackedHooks(context, scripts, effect)),
  ]);
  for (const hook of effect.hooks) {
    if (!(await isExecutable(join(folder, hook)))) continue;
    const script = await readFile(join(scripts, hook), 'latin1').catch(() => undefined);
    const isIdle = script === undefined ? scripts !== folder : isIdleScript(script);
    if (!isIdle) active.add(hook);
  }
  return effect.hooks.filter((hook) => active.has(hook) && !config.isFalse(`hook.${hook}.enabled`));
}

/** Without a checkout, git chooses merge drivers by the .gitattributes of whatever is checked out. */
async function hasOtherDrivers({ git, repository }: StepContext, { tip, merged }: StepEffect): Promise<boolean> {
  if (!merged.length) return false;
  const files = [
    ...new Set(['.gitattributes', ...merged.flatMap(parentsOf).map((folder) => `${folder}/.gitattributes`)]),
  ];
  const mayCompare = !repository.bare && files.length <= MOST_ARGUMENTS;
  if (mayCompare && (await git.holds(['diff-index', '--quiet', tip, '--', ...files]))) return false;
  const there = await withTemporaryIndex(git, false, async (temporary) => {
    await temporary.run(['read-tree', tip]);
    return readAttributes(temporary, 'merge', merged, true);
  });
  return there.join() !== (await readAttributes(git, 'merge', merged)).join();
}

async function settingThatNeedsFiles(context: StepContext, effect: StepEffect): Promise<string | undefined> {
  const { config } = context;
  if (effect.setting) return effect.setting;
  if (config.keysMatching(/^includeif\.onbranch:/).length) return 'includeIf "onbranch:"';
  if (!/^utf-?8$/i.test(config.get('i18n.commitencoding') ?? 'utf-8')) return 'i18n.commitEncoding';
  return (await hasOtherDrivers(context, effect)) ? 'the branch’s own .gitattributes' : undefined;
}

/** Nobody can tell what a hook looks at, so any hook that takes part in the commit gets the real branch and files. */
export async function checkoutReason(context: StepContext, effect: StepEffect): Promise<CheckoutReason | undefined> {
  const [hooks, setting] = [await activeHooks(context, effect), await settingThatNeedsFiles(context, effect)];
  return hooks.length || setting ? { hooks, setting } : undefined;
}

/** What is left of a reason when hooks may be passed by. */
export function afterNoVerify(reason: CheckoutReason | undefined, noVerify?: boolean): CheckoutReason | undefined {
  if (!reason || !noVerify) return reason;
  const hooks = reason.hooks.filter((hook) => !VERIFYING_HOOKS.includes(hook));
  return hooks.length || reason.setting ? { ...reason, hooks } : undefined;
}
