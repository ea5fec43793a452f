// The steps that end a plan in a pushed branch and a pull request.
import { BranchwiseError } from '../../git/errors';
import { countCommits, not } from '../../git/log';
import { HEADS } from '../../git/refs';
import { count } from '../../util/words';
import type { Layout } from '../../workflow/layout';
import type { PullRequest } from '../plan/plan';
import type { PlanBuilder } from '../plan/planBuilder';
import { pushStep, trackStep } from '../plan/steps';
import { forgeOf, type Forge } from './forge';
import { requestUrl } from './requestUrl';

const MOST_WORDS = 5;
const FILLER = /^(an?|the|of|to|in|on|for|is|are|when|with|and)$/;

function requireForge(layout: Layout): Forge {
  const forge = forgeOf(layout);
  if (forge) return forge;
  throw new BranchwiseError(
    'refused',
    'A pull request needs a remote, and there is none.',
    'Add one with "git remote add".',
  );
}

/** A few words of a subject, for a branch's name. */
export function slugOf(subject: string): string {
  const said = subject.toLowerCase().replace(/^fix\S*\s+/, '');
  const words = said.match(/[\p{L}\p{N}]+/gu)?.filter((word) => !FILLER.test(word)) ?? [];
  return words.slice(0, MOST_WORDS).join('-') || 'change';
}

export const mergeUpBranch = (from: string, base: string): string => `merge-up/${from}-into-${base}`;

/** The name, with a number where it is taken here or on a remote. */
export function freeName({ snapshot, plan }: PlanBuilder<Layout>, wanted: string): string {
  const planned = Object.keys(plan.expect).map((ref) => ref.slice(HEADS.length));
  const taken = [...snapshot.branches.keys(), ...planned];
  // Git cannot have both a branch `fix` and a branch `fix/crash`.
  const stem = taken.some((name) => wanted.startsWith(`${name}/`)) ? wanted.replaceAll('/', '-') : wanted;
  for (let number = 1; ; number++) {
    const name = number > 1 ? `${stem}-${number}` : stem;
    if (!taken.some((other) => `${other}/`.startsWith(`${name}/`))) return name;
  }
}

/** Creates a branch from `base` as the project has it, so that no unpushed commit slips into the request. */
export async function startRequestBranch(builder: PlanBuilder<Layout>, base: string, wanted: string): Promise<string> {
  const head = freeName(builder, wanted);
  await builder.create(head, await builder.published(base));
  return head;
}

/** Pushes `head` as the earlier steps leave it, and adds its request to the plan. */
export async function addRequest(builder: PlanBuilder<Layout>, request: Omit<PullRequest, 'url'>): Promise<void> {
  const { head, base } = request;
  const forge = requireForge(builder.snapshot);
  if (forge.kind === 'gerrit') {
    const sentence = `Push ${head} to ${forge.remote}, for review on ${base}`;
    builder.add(pushStep(sentence, forge.remote, [{ ref: `refs/for/${base}`, to: HEADS + head }]));
    return;
  }
  await addPush(builder, forge.pushRemote, head);
  builder.plan.requests ??= [];
  builder.plan.requests.push({ ...request, forge, url: requestUrl(forge, request) });
}

async function addPush(builder: PlanBuilder<Layout>, remote: string, head: string): Promise<void> {
  const { refs, config } = builder.snapshot;
  const [theirs, before] = [refs.remote.get(`${remote}/${head}`), refs.local.get(head)];
  const { oid } = await builder.source(head);
  if (oid === theirs) return;
  const dropped = theirs && before ? await countCommits(builder.git, [theirs, not(before), not(oid)]) : 0;
  if (dropped)
    builder.warn(
      `${remote}/${head} has ${count(dropped, 'commit')} that your ${head} lacks. The push drops that work.`,
    );
  const update = { ref: HEADS + head, to: HEADS + head, lease: theirs ?? null };
  builder.add(pushStep(`Push ${head} to ${remote}`, remote, [update], true));
  const follows = config.get(`branch.${head}.remote`) === remote && config.get(`branch.${head}.merge`) === HEADS + head;
  if (!follows) builder.add(trackStep(head, { remote, merge: HEADS + head }));
}
