// After others have pushed first: starts each branch again from the server's, and redoes the unpushed work on top.
import { describeHandLines, lackedBy, type HandLines } from '../../conflicts/unintended';
import { readAuthorship } from '../../git/commit';
import type { Git, Oid } from '../../git/git';
import {
  countCommits,
  isAncestor,
  isMerge,
  lastHeldBy,
  listCommits,
  mergedCommit,
  not,
  readCommits,
  type Commit,
} from '../../git/log';
import { HEADS, refsContaining, REMOTES, shortOid, shortRef, TAGS } from '../../git/refs';
import { isEmptyCommit } from '../../placement/presence/findPresence';
import { count, listed } from '../../util/words';
import { remoteRef, tipOf } from '../../workflow/branches/branches';
import { mergeSubject } from '../../workflow/commits/messages';
import {
  activeBranches,
  branchesAbove,
  branchesMergedInto,
  integrationBranch,
  type IntegrationBranch,
  type Layout,
} from '../../workflow/layout';
import { isStable } from '../../workflow/policy/policy';
import type { Snapshot } from '../../workflow/snapshot';
import { readMergeEdits } from '../engine/mergeEdits';
import { addMerge } from '../plan/addMerge';
import { addPick } from '../plan/addPick';
import type { Plan } from '../plan/plan';
import { PlanBuilder, type Source } from '../plan/planBuilder';
import { bringIn, remoteSource } from './bringIn';
import { nameOnServer, requirePushRemote } from './destination';
import { describeForeign, foreignCommits } from './foreignCommits';
import { serverTip } from './server';
import { affectedBranches } from './unpushed';

/** A branch as the server has it. */
export type ServerCopy = Pick<Source, 'label' | 'oid'>;

/** A branch whose unpushed commits are being made again. */
interface UnpushedBranch {
  name: string;
  tip: Oid;
  server: ServerCopy;
  /** Along its first parents, oldest first. */
  commits: Commit[];
  /** The commit of an older branch that it was fast-forwarded to, before those. */
  borrowed?: Source;
  /** How many of them have their steps. */
  done: number;
}

/** The integration branches on which both this clone and the project have commits of their own. */
export async function divergedBranches(layout: Layout): Promise<Map<string, ServerCopy>> {
  const { git } = layout.repository;
  const diverged = new Map<string, ServerCopy>();
  for (const branch of keptBranches(layout)) {
    const { name, local, remote } = branch;
    if (!local || !remote || local === remote.oid) continue;
    if ((await isAncestor(git, local, remote.oid)) || (await isAncestor(git, remote.oid, local))) continue;
    const hasUnpushed = (await lastHeldBy(git, remoteRef(branch), local)) !== local;
    if (hasUnpushed && !(await wasRewound(layout, branch, local, remote.oid)))
      diverged.set(name, { label: `${remote.remote}/${name}`, oid: remote.oid });
  }
  return diverged;
}

/** A throw-away branch is built again instead. */
const keptBranches = (layout: Layout): IntegrationBranch[] =>
  activeBranches(layout).filter(({ role }) => role !== 'throwaway');

/** A testing branch differs from the server's on purpose once it has been rebuilt. */
const wasRewound = async (layout: Layout, branch: IntegrationBranch, local: Oid, server: Oid): Promise<boolean> =>
  !isStable(branch) && (await foreignCommits(layout, branch.name, local, server)).hasReplaced;

/** `refused` are the refs of the push. The branches that share their unpushed commits are redone and pushed with them. */
export async function planCatchUp(snapshot: Snapshot, refused: string[]): Promise<Plan> {
  const related = affectedBranches(snapshot, refused.map(shortRef)).map(({ name }) => HEADS + name);
  const refs = [...new Set([...related, ...refused])];
  const names = refs.filter((ref) => ref.startsWith(HEADS)).map(shortRef);
  const builder = new PlanBuilder(snapshot, '');
  const diverged = new Map<string, ServerCopy>();
  const behind: string[] = [];
  const above = names.flatMap((each) => branchesAbove(snapshot, each).map(({ name }) => name));
  for (const name of new Set([...names, ...above])) {
    const [local, server] = [snapshot.refs.local.get(name), await serverCopy(snapshot, name)];
    if (!local || !server || (await isAncestor(builder.git, server.oid, local))) continue;
    const branch = integrationBranch(snapshot, name);
    const isOnlyBehind = await isAncestor(builder.git, local, server.oid);
    if (isOnlyBehind && !names.includes(name)) continue;
    behind.push(name);
    if (isOnlyBehind) builder.move(`Fast-forward ${name} to ${server.label}`, name, server.oid);
    else if (branch && !(await wasRewound(snapshot, branch, local, server.oid))) diverged.set(name, server);
    else {
      builder.pin(name);
      await bringIn(builder, name, server);
    }
  }
  await addCatchUp(builder, diverged);
  Object.assign(builder.plan, { title: `Bring the server’s new commits into ${listed(behind)}`, thenPush: refs });
  return builder.finish(`The server has nothing on ${listed(names)} that you lack.`);
}

async function serverCopy(layout: Layout, name: string): Promise<ServerCopy | undefined> {
  const remote = requirePushRemote(layout, name);
  const theirName = nameOnServer(layout, name, remote);
  const oid = await serverTip(layout, remote, theirName);
  return oid ? { label: `${remote}/${theirName}`, oid } : undefined;
}

export async function addCatchUp(builder: PlanBuilder<Layout>, diverged: Map<string, ServerCopy>): Promise<void> {
  const { git } = builder;
  const lines = await linesToRedo(builder, diverged);
  let whyNot: string | undefined;
  for (const line of lines) {
    const news = await readCommits(git, [line.server.oid, not(line.tip)]);
    if (news.length) builder.warn(`${describeForeign(line.server.label, news)} The latest is “${news[0]?.subject}”.`);
    whyNot ??= await whyNotRedone(git, line);
  }
  if (whyNot) {
    builder.warn(`Your unpushed commits stay as they are, as ${whyNot}. The new ones are merged in.`);
    for (const [name, server] of diverged) {
      builder.pin(name);
      await addMerge(builder, remoteSource(server), name);
    }
    return;
  }
  for (const { name, tip, server } of lines) {
    builder.keep(tip);
    builder.move(`Start ${name} again from ${server.label}`, name, server.oid);
  }
  // The newest goes first, and draws on the older ones only as far as each of its merges did.
  for (const line of lines.toReversed()) await redo(builder, lines, line, line.commits.length);
}

/** The diverged branches, and the newer ones that their unpushed commits were merged into. Oldest first. */
async function linesToRedo(builder: PlanBuilder<Layout>, diverged: Map<string, ServerCopy>): Promise<UnpushedBranch[]> {
  const { git, snapshot } = builder;
  const lines: UnpushedBranch[] = [];
  for (const { name, local, remote } of activeBranches(snapshot)) {
    const server = diverged.get(name) ?? (remote && { label: `${remote.remote}/${name}`, oid: remote.oid });
    if (!local || !server) continue;
    // What the server had and has dropped is no work of the user's.
    const published = await lastHeldBy(git, REMOTES + server.label, local);
    const range = [local, not(server.oid), ...(published ? [not(published)] : [])];
    const holdsRedone = async (): Promise<boolean> =>
      (await listCommits(git, range)).some((oid) => lineOf(lines, oid)) && isAncestor(git, server.oid, local);
    if (!diverged.has(name) && !(lines.length && (await holdsRedone()))) continue;
    const dropped = published ? await countCommits(git, [published, not(server.oid)]) : 0;
    if (dropped)
      builder.warn(`${server.label} was rewound, and has dropped ${count(dropped, 'commit')} that your ${name} has.`);
    const older = branchesMergedInto(snapshot, name).map((branch): ServerCopy => {
      const redone = lines.find((line) => line.name === branch.name);
      return { label: branch.name, oid: redone?.server.oid ?? tipOf(branch) };
    });
    const commits = await readCommits(
      git,
      [...range, ...older.map(({ oid }) => not(oid))],
      ['--first-parent', '--reverse'],
    );
    const borrowed = await borrowedFrom(git, older, commits.length ? commits[0]?.parents[0] : local);
    lines.push({ name, tip: local, server, commits, borrowed, done: 0 });
  }
  return lines;
}

async function borrowedFrom(git: Git, older: ServerCopy[], oid?: Oid): Promise<Source | undefined> {
  if (!oid) return undefined;
  for (const { label, oid: tip } of older)
    if (await isAncestor(git, oid, tip)) return { label, oid, rev: oid, message: `Merge branch '${label}'` };
  return undefined;
}

/** The oldest branch that made the commit. A newer one may have been fast-forwarded to it. */
const lineOf = (lines: UnpushedBranch[], oid: Oid): UnpushedBranch | undefined =>
  lines.find(({ commits }) => commits.some((commit) => commit.oid === oid));

async function whyNotRedone(git: Git, { commits, server }: UnpushedBranch): Promise<string | undefined> {
  const [first] = commits;
  if (!first) return undefined;
  const [holder] = await refsContaining(git, first.oid, TAGS, REMOTES);
  if (holder) return `${shortRef(holder)} has some of them`;
  if (commits.some(({ parents }) => parents.length > 2)) return 'one merges several branches at once';
  const serverLine = new Set(
    await listCommits(git, [server.oid, ...first.parents.slice(0, 1).map(not)], ['--first-parent']),
  );
  return commits.some(({ parents }) => serverLine.has(parents[1] ?? '')) ? 'one merges the server’s branch' : undefined;
}

/** Adds the steps for a line's commits, up to that many. */
async function redo(
  builder: PlanBuilder<Layout>,
  lines: UnpushedBranch[],
  line: UnpushedBranch,
  upTo: number,
): Promise<void> {
  const sourceAt = async (older: UnpushedBranch, oid: Oid): Promise<Source> => {
    await redo(builder, lines, older, older.commits.findIndex((commit) => commit.oid === oid) + 1);
    return builder.source(older.name);
  };
  const { borrowed, commits } = line;
  // The redone commits of an older branch bring along what is under them.
  const startsWithOwn = [line, undefined].includes(lineOf(lines, commits[0]?.oid ?? ''));
  if (borrowed && !line.done && startsWithOwn) await addMerge(builder, borrowed, line.name);
  for (let commit = line.commits[line.done]; commit && line.done < upTo; commit = line.commits[line.done]) {
    line.done++;
    const maker = lineOf(lines, commit.oid);
    if (maker && maker !== line) {
      const isLastOfRun = line.done === upTo || lineOf(lines, line.commits[line.done]?.oid ?? '') === line;
      if (isLastOfRun) await addMerge(builder, await sourceAt(maker, commit.oid), line.name);
    } else if (isMerge(commit)) {
      const oid = mergedCommit(commit);
      const older = lineOf(lines, oid);
      const label = mergeSubject(commit.subject).from ?? shortOid(oid);
      const source = older && older !== line ? await sourceAt(older, oid) : { label, oid, rev: oid };
      await redoMergeOf(builder, commit, source, line.name);
    } else {
      const keepEmpty = await isEmptyCommit(builder.git, commit);
      await addPick(builder, commit, line.name, commit.oid, { trailer: false, keepEmpty });
    }
  }
}

async function redoMergeOf(builder: PlanBuilder<Layout>, old: Commit, source: Source, into: string): Promise<void> {
  const isUpwards = integrationBranch(builder.snapshot, source.label)?.mergesInto.includes(into);
  const { message } = await readAuthorship(builder.git, old.oid);
  const step = await addMerge(builder, { ...source, message: message.trim() }, into, {
    noFastForward: true,
    redoes: old.oid,
    upwardsInto: isUpwards ? into : undefined,
    upwardsFrom: isUpwards ? source.label : undefined,
  });
  if (step) return;
  builder.warn(
    `The server’s ${into} has ${source.label} merged already, so your merge ${shortOid(old.oid)} is not made again.`,
  );
  const { edits } = await readMergeEdits(builder.merger, old);
  const wanted: HandLines = [...edits].map(([path, { lines }]) => [path, lines]);
  const lost = await lackedBy(builder.git, (await builder.source(into)).oid, wanted);
  if (!lost.length) return;
  const sentence = `${into} lacks your edits in ${shortOid(old.oid)} to ${describeHandLines(lost)}, so make them again.`;
  builder.warn(sentence);
  builder.tellAfterwards(sentence);
}
