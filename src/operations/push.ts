import { BranchwiseError } from '../git/errors';
import { isAncestor, not } from '../git/log';
import { HEADS, listRefs, shortRef, TAGS } from '../git/refs';
import type { PushUpdate } from '../git/remote';
import { listed } from '../util/words';
import { integrationBranch } from '../workflow/layout';
import { isStable } from '../workflow/policy/policy';
import type { Snapshot } from '../workflow/snapshot';
import type { Entry } from './engine/entry';
import { forkRemotes } from './fork/branches';
import type { Plan } from './plan/plan';
import { PlanBuilder } from './plan/planBuilder';
import { pushStep, runStep } from './plan/steps';

/** Where git itself would push a branch. A topic in a fork goes to the fork. */
export function pushRemote(snapshot: Snapshot, name: string): string | undefined {
  const { config, remotes } = snapshot;
  const chosen = [`branch.${name}.pushremote`, 'remote.pushdefault'].map((key) => config.get(key));
  // A topic that was started from upstream/main follows that, but is not meant to be pushed there.
  const followsNamesake = config.get(`branch.${name}.merge`) === HEADS + name;
  const fork = followsNamesake ? undefined : forkRemotes(snapshot)?.fork;
  const candidates = [...chosen, fork, config.get(`branch.${name}.remote`), 'origin', ...remotes];
  return candidates.find((remote) => config.hasRemote(remote));
}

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

export async function planPush(snapshot: Snapshot, refs: string[]): Promise<Plan> {
  const builder = new PlanBuilder(snapshot, `Push ${listed(refs.map(shortRef))}`);
  const values = await listRefs(builder.git, ...refs);
  const branches = refs.filter((ref) => ref.startsWith(HEADS)).map(shortRef);
  const byRemote = new Map<string, PushUpdate[]>();
  for (const ref of refs) {
    const to = values.get(ref);
    if (!to) continue;
    const name = shortRef(ref);
    const isBranch = ref.startsWith(HEADS);
    const remote = pushRemote(snapshot, isBranch ? name : (branches[0] ?? snapshot.defaultBranch ?? ''));
    if (!remote)
      throw new BranchwiseError(
        'refused',
        'This repository has no remote to push to.',
        'Add one with "git remote add".',
      );

    const theirs = isBranch ? snapshot.refs.remote.get(`${remote}/${name}`) : undefined;
    if (theirs === to) continue;
    const update: PushUpdate = { ref, to };
    if (theirs && !(await isAncestor(builder.git, theirs, to))) {
      await warnAboutRewind(builder, remote, name, [theirs, not(to)]);
      update.lease = theirs;
    }
    builder.plan.expect[ref] = to;
    byRemote.set(remote, [...(byRemote.get(remote) ?? []), update]);
  }
  for (const [remote, updates] of byRemote) await addPush(builder, remote, updates);
  return builder.finish('The remote already has everything.');
}

async function addPush(builder: PlanBuilder, remote: string, updates: PushUpdate[]): Promise<void> {
  const { snapshot } = builder;
  const published = [...snapshot.refs.remote]
    .filter(([name]) => name.startsWith(`${remote}/`))
    .map(([, oid]) => not(oid));
  const sentence = `Push ${listed(updates.map(({ ref }) => shortRef(ref)))} to ${remote}`;
  builder.add({
    ...pushStep(sentence, remote, updates),
    ...(await builder.summarise([...updates.flatMap(({ to }) => to ?? []), ...published])),
  });
  for (const name of updates.filter(({ ref }) => ref.startsWith(HEADS)).map(({ ref }) => shortRef(ref))) {
    const known = snapshot.config.get(`branch.${name}.remote`) ?? snapshot.refs.remote.get(`${remote}/${name}`);
    if (known || !snapshot.config.get(`remote.${remote}.fetch`)?.includes('*')) continue;
    builder.add(
      runStep(`Let ${name} follow ${remote}/${name}`, [
        'branch',
        `--set-upstream-to=refs/remotes/${remote}/${name}`,
        '--',
        name,
      ]),
    );
  }
}

/** Refuses for a stable branch. `dropped` is the range of commits that the remote would lose. */
async function warnAboutRewind(builder: PlanBuilder, remote: string, name: string, dropped: string[]): Promise<void> {
  const branch = integrationBranch(builder.snapshot, name);
  if (branch && isStable(branch)) {
    throw new BranchwiseError(
      'refused',
      `${remote} has commits on ${name} that you do not have.`,
      `Merge ${remote}/${name} into ${name}, and push again.`,
    );
  }
  const { commitCount } = await builder.summarise(dropped);
  builder.warn(
    `${remote}/${name} will be rewound, dropping ${commitCount} of its commits, unless it has changed since your last fetch.`,
  );
}
