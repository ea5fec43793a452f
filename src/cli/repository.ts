import { ownToken } from '../forge/tokens';
import { widenArguments } from '../git/remote';
import { openRepository, requireRecentGit, type Repository } from '../git/repository';
import { commandLine } from '../operations/plan/preview';
import { requireBranch, type Layout } from '../workflow/layout';
import { LayoutReader } from '../workflow/layoutReader';
import { POLICY_FILE } from '../workflow/policy/file';
import type { Policy } from '../workflow/policy/policy';
import type { Snapshot } from '../workflow/snapshot';
import { SnapshotReader } from '../workflow/snapshotReader';
import { usageError } from './arguments';
import { warn } from './terminal';
import { tracedGit } from './trace';

export const open = (): Promise<Repository> => openRepository(process.cwd(), { ...tracedGit, token: ownToken() });

export function personalPolicy(branches?: string): Policy {
  if (branches === undefined) return {};
  const names = [...new Set(branches.split(',').map((name) => name.trim()))].filter(Boolean);
  if (!names.length) throw usageError('--branches needs branch names, oldest first, such as maint,master.');
  return { branches: names.map((name) => ({ name })), retired: [] };
}

function howToDeepen({ config, remotes }: Layout): string {
  const widen = widenArguments(config, remotes[0] ?? 'origin');
  return widen
    ? `This clone is shallow and follows one branch. To get the rest: ${commandLine(widen)} && git fetch --unshallow`
    : 'This clone is shallow, so its answers may be incomplete. To get the rest: git fetch --unshallow';
}

/** A mistake on the command line is an error; one in the team's file is reported while detection carries on. */
export function checkPolicy<T extends Layout>(layout: T, personal: Policy): T {
  if (layout.shallow) warn(howToDeepen(layout));
  for (const { name } of personal.branches ?? []) requireBranch(layout, name);
  for (const { line, column, message } of layout.team.problems)
    warn(`${POLICY_FILE}:${line + 1}:${column + 1}: ${message}`);
  for (const name of layout.missing) warn(`${POLICY_FILE} lists "${name}", which this repository does not have.`);
  return layout;
}

/** Enough for a plan that needs no commit graph, and much quicker. */
export async function readLayout(branches?: string): Promise<Layout> {
  const personal = personalPolicy(branches);
  const repository = await open();
  const [layout] = await Promise.all([new LayoutReader(repository).read(personal), requireRecentGit(repository.git)]);
  return checkPolicy(layout, personal);
}

export async function readSnapshot(branches?: string, deep = false, repository?: Repository): Promise<Snapshot> {
  const personal = personalPolicy(branches);
  return checkPolicy(await new SnapshotReader(repository ?? (await open())).read(personal, { deep }), personal);
}
