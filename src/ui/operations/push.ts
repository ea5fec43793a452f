import { isKind, nextStepsOf, nothingToDo } from '../../git/errors';
import { HEADS, shortRef, TAGS } from '../../git/refs';
import type { Entry } from '../../operations/engine/entry';
import { planCatchUp } from '../../operations/pushes/catchUp';
import { nameOnServer, noRemote, projectRemote, requirePushRemote } from '../../operations/pushes/destination';
import { planPush, refsToPush } from '../../operations/pushes/push';
import { serverRefs } from '../../operations/pushes/server';
import { required } from '../../util/required';
import { listed } from '../../util/words';
import { activeBranches, integrationBranch } from '../../workflow/layout';
import type { Snapshot } from '../../workflow/snapshot';
import type { App } from '../app';
import { pickMany, type Choice } from '../common/questions';
import type { Invocation } from '../invocation';
import { offerRequest } from '../pullRequests/refused';
import type { OpenRepository } from '../repositories/openRepository';
import { prepare, prepareShared, previewAndRun } from './perform';
import { entryFor } from './undo';

/** The tags that the project lacks, each with the branches of the release that made it. */
async function unpushedTags(snapshot: Snapshot, entries: Entry[]): Promise<Choice<string[]>[]> {
  const server = await serverRefs(snapshot, required(projectRemote(snapshot), 'the project’s remote'));
  const made = entries.filter(({ status }) => status === 'done').map(refsToPush);
  const released = server.isFromLastFetch ? [] : snapshot.releases.map(({ name }) => TAGS + name);
  const tags = new Set([...made.flat().filter((ref) => ref.startsWith(TAGS)), ...released]);
  return [...tags]
    .filter((tag) => snapshot.refs.tags.has(shortRef(tag)) && !server.refs.has(tag))
    .map((tag) => {
      const refs = made.find((each) => each.includes(tag)) ?? [tag];
      const branches = refs.filter((ref) => ref.startsWith(HEADS)).map(shortRef);
      return {
        label: shortRef(tag),
        description: branches.length ? `with ${listed(branches)}` : '',
        icon: 'tag',
        value: refs,
      };
    });
}

async function chooseRefs(repo: OpenRepository, snapshot: Snapshot): Promise<string[]> {
  const rows: Choice<string[]>[] = await unpushedTags(snapshot, repo.entries);
  for (const [name, local] of snapshot.refs.local) {
    const remote = requirePushRemote(snapshot, name);
    const theirs = (await serverRefs(snapshot, remote)).refs.get(HEADS + nameOnServer(snapshot, name, remote));
    const { remote: copy, ahead } = integrationBranch(snapshot, name) ?? {};
    if (local === theirs || (copy && theirs === copy.oid && !ahead)) continue;
    const active = name === snapshot.refs.head.branch;
    rows.push({ label: name, description: theirs ? '' : 'not published yet', value: [HEADS + name], active });
  }
  if (!rows.length) throw nothingToDo('The remote already has everything.');
  return [...new Set((await pickMany('Push which branches?', rows)).flat())];
}

function refsIn({ repo, target: { id }, selection }: Invocation): string[] {
  return id ? refsToPush(entryFor(repo, id)) : selection.flatMap(({ branch }) => (branch ? HEADS + branch : []));
}

export async function pushBranches(call: Invocation): Promise<void> {
  const { app, repo } = call;
  const snapshot = await prepare(repo);
  if (!projectRemote(snapshot)) throw noRemote();
  const given = refsIn(call);
  const refs = given.length ? given : await chooseRefs(repo, snapshot);
  try {
    await previewAndRun(app, repo, () => planPush(snapshot, refs));
  } catch (error) {
    // The whole push is to be made again, and not only that of the branch that was named.
    if (nextStepsOf(error).some(({ action }) => action === 'catchUp'))
      void app.showFailure(error, { 'Fetch and Redo…': () => app.guard(() => proposeCatchUp(app, repo, refs)) });
    else if (!isKind(error, 'push-refused') || !(await offerRequest(app, repo, refs, error.output))) throw error;
  }
}

async function proposeCatchUp(app: App, repo: OpenRepository, refs: string[]): Promise<void> {
  const snapshot = await prepareShared(repo);
  await previewAndRun(app, repo, () => planCatchUp(snapshot, refs));
}

/** Without a target, it takes every integration branch that has unpushed commits, and the current branch. */
export async function catchUp(call: Invocation): Promise<void> {
  const { app, repo } = call;
  const snapshot = await prepare(repo);
  const given = refsIn(call);
  const unpushed = activeBranches(snapshot).filter(({ ahead, role }) => ahead && role !== 'throwaway');
  const names = [...unpushed.map(({ name }) => name), snapshot.refs.head.branch ?? []].flat();
  await proposeCatchUp(app, repo, given.length ? given : names.map((name) => HEADS + name));
}
