import type { Repository } from '../git/repository';
import type { OpenEntry } from '../operations/engine/entry';
import type { Snapshot } from '../workflow/snapshot';
import type { Landing } from '../workflow/topics/landing';
import { stoppedInOwn } from './conflicts';
import { nextAfterStop, stopJson } from './run';
import type { StatusJson } from './types';

/** The squashed and rebased topics, where they were looked for. */
export type Landings = Map<string, Landing | null>;

export async function statusJson(
  snapshot: Snapshot,
  entry?: OpenEntry,
  landings: Landings = new Map(),
): Promise<StatusJson> {
  const { repository } = snapshot;
  const operation = entry ? await operationJson(repository, entry) : null;
  const isOwn = operation?.stop?.worktree === repository.root && !!entry?.checkout;
  const own = isOwn || repository.bare ? undefined : await stoppedInOwn(snapshot);
  return {
    flow: snapshot.flow,
    current: snapshot.refs.head.branch ?? null,
    shallow: snapshot.shallow,
    doubts: snapshot.doubts.map(({ question, why }) => ({ question, why })),
    integration: snapshot.integration.map(
      ({ name, role, retired, mergesInto, promotedFrom, latestTag, ahead, behind, waiting, reasons }) => ({
        name,
        role,
        retired,
        mergesInto,
        promotedFrom: promotedFrom ?? null,
        latestTag: latestTag ?? null,
        ahead,
        behind,
        waiting: Object.fromEntries(waiting.map(({ into, changes }) => [into, changes.length])),
        reasons,
      }),
    ),
    topics: snapshot.topics.map(({ name, mergedInto, revertedIn, stage, base, commits, local }) => ({
      name,
      mergedInto,
      revertedIn,
      stage,
      base: base ?? null,
      commits: commits.length,
      local: !!local,
      landed: landings.get(name),
    })),
    conflicts: (isOwn ? operation.stop?.conflicts : own?.conflicts) ?? [],
    operation,
  };
}

async function operationJson(repository: Repository, entry: OpenEntry): Promise<StatusJson['operation']> {
  const { id, plan, next, checkout } = entry;
  const stop = await stopJson(repository, entry);
  const place = { step: next + 1, steps: plan.steps.length, worktree: checkout?.path ?? null };
  return { id, title: plan.title, ...place, stop, next: nextAfterStop(entry, stop) };
}
