import type { Oid } from '../../git/git';
import { isAncestor, not } from '../../git/log';
import { HEADS, listRefs, shortRef, TAGS } from '../../git/refs';
import { behindServer, type PushUpdate } from '../../git/remote';
import { append } from '../../util/lists';
import { listed } from '../../util/words';
import { branchesAbove, integrationBranch } from '../../workflow/layout';
import { isStable } from '../../workflow/policy/policy';
import type { Snapshot } from '../../workflow/snapshot';
import type { Entry } from '../engine/entry';
import { branchesOn } from '../fork/branches';
import { summarise } from '../plan/onBranch';
import type { Plan } from '../plan/plan';
import { PlanBuilder } from '../plan/planBuilder';
import { pushStep, trackStep } from '../plan/steps';
import { nameOnServer, requirePushRemote } from './destination';
import { foreignCommits } from './foreignCommits';
import { serverRefs, serverTip } from './server';
import { affectedBranches } from './unpushed';

/** The branches and tags that an operation made or moved. */
export function changedRefs({ effects, plan }: Entry): string[] {
  const refs = effects.flatMap((effect) => (effect.kind === 'ref' && effect.to ? effect.ref : []));
  const startedOnly =
    plan.steps.every((step) => step.kind === 'ref' || step.kind === 'switch') &&
    plan.steps.some((step) => step.kind === 'switch');
  const imported = plan.steps.some((step) => step.kind === 'run' && step.args[0] === 'cvsimport');
  return plan.undoes || startedOnly || imported
    ? []
    : [...new Set(refs)].filter((ref) => ref.startsWith(HEADS) || ref.startsWith(TAGS));
}

/** What belongs in one push after an operation. After a push, what that has left behind. */
export function refsToPush(entry: Entry): string[] {
  const { plan } = entry;
  if (plan.requests || plan.steps.some(({ kind }) => kind === 'push')) return plan.thenPush ?? [];
  const tagged = plan.steps.flatMap((step) =>
    step.kind === 'run' && step.args[0] === 'tag' ? step.args.slice(-1) : [],
  );
  const taggedBranches = Object.keys(plan.expect).filter(
    (ref) => ref.startsWith(HEADS) && tagged.includes(plan.expect[ref] ?? ''),
  );
  return [...new Set([...taggedBranches, ...changedRefs(entry), ...(plan.thenPush ?? [])])];
}

/** A release's tags and new branches go where its first branch goes, and not to a fork as topics would. */
function remoteFor(snapshot: Snapshot, ref: string, all: string[]): string {
  const { config, defaultBranch = '' } = snapshot;
  const hasOwn = (each: string): boolean =>
    each.startsWith(HEADS) && ['remote', 'pushremote'].some((key) => config.get(`branch.${shortRef(each)}.${key}`));
  if (hasOwn(ref) || !all.some((each) => each.startsWith(TAGS))) return requirePushRemote(snapshot, shortRef(ref));
  return requirePushRemote(snapshot, shortRef(all.find(hasOwn) ?? defaultBranch));
}

export async function planPush(snapshot: Snapshot, refs: string[]): Promise<Plan> {
  const builder = new PlanBuilder(snapshot, '');
  const values = await listRefs(builder.git, ...refs);
  const byRemote = new Map<string, Update[]>();
  for (const ref of refs) {
    const to = values.get(ref);
    if (!to) continue;
    const remote = remoteFor(snapshot, ref, refs);
    const update = await (ref.startsWith(HEADS) ? branchUpdate : tagUpdate)(builder, remote, shortRef(ref), to);
    if (!update) continue;
    builder.plan.expect[ref] = to;
    append(byRemote, remote, { ...update, name: shortRef(ref) });
  }
  builder.plan.title = `Push ${listed([...byRemote.values()].flat().map(({ name }) => name))}`;
  for (const [remote, updates] of byRemote) await addPush(builder, remote, updates);
  noteLeftBehind(builder, refs.map(shortRef));
  return builder.finish('The remote already has everything.');
}

/** Makes a step of a release's `thenPush`: one push, to where `branch` goes, of those refs as they will be by then. */
export async function addReleasePush(builder: PlanBuilder, branch: string): Promise<void> {
  const { snapshot, git, plan } = builder;
  const remote = requirePushRemote(snapshot, branch);
  const updates: Update[] = [];
  const tips: Oid[] = [];
  for (const ref of plan.thenPush ?? []) {
    const name = shortRef(ref);
    if (ref.startsWith(TAGS)) {
      updates.push({ ref, to: ref, name });
      continue;
    }
    const theirName = nameOnServer(snapshot, name, remote);
    const [{ oid }, theirs] = [await builder.source(name), await serverTip(snapshot, remote, theirName)];
    const mayChange = plan.steps.some((step) => step.kind === 'check' && step.name === name);
    if (theirs && !(await isAncestor(git, theirs, oid))) throw behindServer(remote, name);
    if (theirs !== oid || mayChange) updates.push({ ref: HEADS + theirName, to: ref, name });
    tips.push(oid);
  }
  plan.thenPush = undefined;
  await addPush(builder, remote, updates, tips);
}

/** The server would have a fix on the newer branches, and lack it on the one that it was made for. */
function noteLeftBehind(builder: PlanBuilder, pushed: string[]): void {
  const { snapshot, plan } = builder;
  const isBelow = (name: string): boolean => branchesAbove(snapshot, name).some((above) => pushed.includes(above.name));
  const names = affectedBranches(snapshot, pushed)
    .map(({ name }) => name)
    .filter((name) => !pushed.includes(name) && isBelow(name));
  if (!names.length) return;
  const sentence = `Some of these commits were made on ${listed(names)}, which ${names.length > 1 ? 'are' : 'is'} not pushed.`;
  builder.warn(sentence);
  builder.tellAfterwards(sentence);
  plan.thenPush = names.map((name) => HEADS + name);
}

/** With the local name. */
type Update = PushUpdate & { name: string };

async function tagUpdate(
  { snapshot }: PlanBuilder,
  remote: string,
  name: string,
  to: Oid,
): Promise<PushUpdate | undefined> {
  const { refs } = await serverRefs(snapshot, remote);
  return refs.get(TAGS + name) === to ? undefined : { ref: TAGS + name, to };
}

async function branchUpdate(
  builder: PlanBuilder,
  remote: string,
  name: string,
  to: Oid,
): Promise<PushUpdate | undefined> {
  const { snapshot, git } = builder;
  const theirName = nameOnServer(snapshot, name, remote);
  const [ref, theirs] = [HEADS + theirName, await serverTip(snapshot, remote, theirName)];
  const { isFromLastFetch } = await serverRefs(snapshot, remote);
  if (theirs === to && !isFromLastFetch) return undefined;
  if (!theirs || (await isAncestor(git, theirs, to))) return { ref, to };
  const branch = integrationBranch(snapshot, name);
  // A stable branch that is only behind has nothing to push.
  if (branch && isStable(branch) && (await isAncestor(git, to, theirs))) return undefined;
  if (!(await mayRewind(snapshot, remote, name, [to, theirs]))) throw behindServer(remote, name);
  const { commitCount } = await summarise(builder, [theirs, not(to)]);
  builder.warn(`${remote}/${theirName} will be rewound, dropping ${commitCount} of its commits.`);
  return { ref, to, lease: theirs };
}

/** Never a stable branch, and never past work that the user has not had. */
async function mayRewind(
  snapshot: Snapshot,
  remote: string,
  name: string,
  [ours, theirs]: [Oid, Oid],
): Promise<boolean> {
  const branch = integrationBranch(snapshot, name);
  if (branch && isStable(branch)) return false;
  // A throw-away branch replaces whatever it held at the last fetch.
  if (branch?.role === 'throwaway') return snapshot.refs.remote.get(`${remote}/${name}`) === theirs;
  return !(await foreignCommits(snapshot, name, ours, theirs)).commits.length;
}

async function addPush(
  builder: PlanBuilder,
  remote: string,
  updates: Update[],
  tips = updates.flatMap(({ to }) => to ?? []),
): Promise<void> {
  const { snapshot } = builder;
  const published = [...branchesOn(snapshot, remote).values()].map(not);
  // A merge that an earlier step will make has no subject yet.
  const filters = tips.some((oid) => builder.isPlanned(oid)) ? ['--no-merges'] : [];
  const sentence = `Push ${listed(updates.map(({ name }) => name))} to ${remote}`;
  builder.add({
    ...pushStep(
      sentence,
      remote,
      updates.map(({ ref, to, lease }) => ({ ref, to, lease })),
    ),
    ...(await summarise(builder, [...tips, ...published], filters)),
  });
  for (const { name, ref } of updates.filter((update) => update.ref.startsWith(HEADS))) {
    const known = snapshot.config.get(`branch.${name}.remote`) ?? snapshot.refs.remote.get(`${remote}/${name}`);
    if (!known) builder.add(trackStep(name, { remote, merge: ref }));
  }
}
