// Decides whether a step that has no conflict must still be made in a work tree.
import { readFile } from 'node:fs/promises';
import { basename, dirname, isAbsolute, join, relative, sep } from 'node:path';
import { commitEncoding } from '../../git/encoding';
import type { Oid } from '../../git/git';
import { configuredHooks, hookFile, hooksFolder, isHuskyFolder, VERIFYING_HOOKS } from '../../git/hooks';
import { readObjects } from '../../git/objects';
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
}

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
    const file = await hookFile(folder, hook);
    if (!file) continue;
    const script = await readFile(join(scripts, basename(file)), 'latin1').catch(() => undefined);
    const isIdle = script === undefined ? scripts !== folder : isIdleScript(script);
    if (!isIdle) active.add(hook);
  }
  return effect.hooks.filter((hook) => active.has(hook) && !config.isFalse(`hook.${hook}.enabled`));
}

function settingThatNeedsFiles({ config }: StepContext, effect: StepEffect): string | undefined {
  if (effect.setting) return effect.setting;
  if (config.keysMatching(/^includeif\.onbranch:/).length) return 'includeIf "onbranch:"';
  return commitEncoding(config) ? 'i18n.commitEncoding' : undefined;
}

/** Nobody can tell what a hook looks at, so any hook that takes part in the commit gets the real branch and files. */
export async function checkoutReason(context: StepContext, effect: StepEffect): Promise<CheckoutReason | undefined> {
  const [hooks, setting] = [await activeHooks(context, effect), settingThatNeedsFiles(context, effect)];
  return hooks.length || setting ? { hooks, setting } : undefined;
}

/** What is left of a reason when hooks may be passed by. */
export function afterNoVerify(reason: CheckoutReason | undefined, noVerify?: boolean): CheckoutReason | undefined {
  if (!reason || !noVerify) return reason;
  const hooks = reason.hooks.filter((hook) => !VERIFYING_HOOKS.includes(hook));
  return hooks.length || reason.setting ? { ...reason, hooks } : undefined;
}
