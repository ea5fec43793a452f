// Takes a staged or committed fix to the branch that needs it.
import { cancelled, nothingToDo } from '../../git/errors';
import { messageOf, type Commit } from '../../git/log';
import { readNamedCommit } from '../../git/revisions';
import { requireNoAction } from '../../git/state';
import { isDirty } from '../../git/status';
import {
  fixBranch,
  planCommitAndMoveTopic,
  planCommitOnOlder,
  type Destination,
} from '../../operations/fixes/commitOnOlder';
import { planMoveCommit } from '../../operations/fixes/moveCommit';
import { requireNewBranch } from '../../operations/plan/newBranch';
import type { Plan } from '../../operations/plan/plan';
import { topicInReview } from '../../operations/pullRequests/inReview';
import { planMoveTopic } from '../../operations/topics/moveTopic';
import { judgeCommit, judgePending, rememberAccepted, type Checked } from '../../placement/check';
import { splitMessage } from '../../placement/intent/subject';
import { required } from '../../util/required';
import { stableBranches } from '../../workflow/layout';
import type { BranchStatus, Snapshot } from '../../workflow/snapshot';
import type { App } from '../app';
import { chooseBranch } from '../common/choose';
import { invoke, whileBusy } from '../common/messages';
import { ask, pickMany } from '../common/questions';
import { destinationOf, type Target } from '../common/target';
import type { Invocation } from '../invocation';
import { rememberChoice, usualDelivery } from '../pullRequests/delivery';
import { withKnownForge } from '../pullRequests/knownForge';
import type { OpenRepository } from '../repositories/openRepository';
import { endWaitingCommit } from '../warning/messageDocuments';
import { pendingMessage, proposeAddToTopic } from './addToTopic';
import { proposeBackport, signsOff } from './backport';
import { chooseFixRoute, movableTopic, prefersAdding, type FixRoute } from './fixRoutes';
import { prepare, prepareShared, runPlan } from './perform';
import { preview } from './preview';

interface Fix extends Checked {
  message: string;
  /** Missing while it is only staged. */
  commit?: Commit;
  /** The pushed topic that it probably belongs to. */
  inReview?: string;
}

async function readFix(repo: OpenRepository, snapshot: Snapshot, target: Target): Promise<Fix> {
  if (target.commit) {
    const commit = await readNamedCommit(repo.git, target.commit);
    return { commit, message: messageOf(commit), ...(await judgeCommit(snapshot, commit)) };
  }
  await requireNoAction(repo.repository);
  if (!(await isDirty(repo.git))) {
    const hint = 'For a commit that is already made, use Backport.';
    throw nothingToDo('There are no changes to commit.', hint).offering('pickDown');
  }
  const message = await pendingMessage(repo, 'What does this change fix?');
  return { message, ...(await judgePending(snapshot, message)) };
}

const otherBranches = (snapshot: Snapshot): BranchStatus[] =>
  stableBranches(snapshot).filter(({ name }) => name !== snapshot.refs.head.branch);

async function commitAndBackport(
  app: App,
  repo: OpenRepository,
  before: Snapshot,
  fix: Fix,
  into?: string,
): Promise<string[]> {
  const { message, verdict, examined } = fix;
  if (fix.inReview && (await prefersAdding(fix.inReview))) return addFix(app, repo, fix);
  const base = examined.base?.branch ?? '';
  const choices = otherBranches(before)
    .filter(({ name }) => name !== base)
    .toReversed()
    .map(({ name }) => ({ label: name, value: name, active: verdict.targets.includes(name) }));
  const hint = 'Ticked: the branches that have this code and usually get such a fix';
  const branches = into ? [into] : await pickMany('Backport to which branches?', choices, hint);
  await endWaitingCommit(repo);
  await proposeBackport(app, repo, await prepareShared(repo), {
    changes: [],
    targets: branches,
    fix: { message, base },
  });
  return branches;
}

async function addFix(app: App, repo: OpenRepository, { inReview, commit, message }: Fix): Promise<string[]> {
  await proposeAddToTopic(app, repo, required(inReview, 'the topic in review'), commit ?? message);
  return [];
}

function chooseOlder(snapshot: Snapshot, { verdict }: Fix): Promise<string> {
  const note = verdict.targets[0] === verdict.reach ? 'the oldest that has the code' : 'where it would usually go';
  return chooseBranch('Which branch should get the fix?', otherBranches(snapshot), verdict.targets[0], note);
}

async function moveFix(app: App, repo: OpenRepository, before: Snapshot, fix: Fix, into?: string): Promise<string[]> {
  const { commit, verdict } = fix;
  const branch = into ?? verdict.belongsOn ?? (await chooseOlder(before, fix));
  const topic = movableTopic(before, branch, commit?.oid);
  const usual = usualDelivery(repo, before, { branches: [branch] });
  const way = await chooseFixRoute(before, {
    branch,
    topic,
    usual,
    isCommitted: !!commit,
    hasWarning: !!verdict.belongsOn,
    inReview: fix.inReview,
  });
  if (way === 'add') return addFix(app, repo, fix);
  if (way === 'other-branch') return moveFix(app, repo, before, fix, await chooseOlder(before, fix));
  if (way === 'why' || way === 'not-a-fix') {
    await invoke(way === 'why' ? 'why' : 'notAFix', { repository: repo.root, commit: commit?.oid })();
    throw cancelled();
  }

  const destination = { ...(await destinationFor(before, branch, way, fix.message)), signOff: signsOff(repo, before) };
  if (!commit) await endWaitingCommit(repo);
  const fetched = await prepareShared(repo);
  const snapshot = destination.byRequest ? await withKnownForge(repo, fetched) : fetched;
  const moved = way === 'move' || way === 'move-and-request' ? topic?.name : undefined;
  const mergeNext = way === 'move' && invoke('mergeTopic', { repository: repo.root, branch: moved, into: branch });
  const plan = await whileBusy('Trying the steps in memory', () => planFix(snapshot, fix, destination, moved));
  await preview(app, plan);
  if (way !== 'move' && way !== 'new-topic')
    await rememberChoice(repo, usual, destination.byRequest ? 'pull-request' : 'direct');
  await runPlan(app, repo, plan, { [`Merge into ${branch}…`]: mergeNext });
  return [branch];
}

async function destinationFor(
  snapshot: Snapshot,
  branch: string,
  way: FixRoute,
  message: string,
): Promise<Destination> {
  if (way !== 'merged-topic' && way !== 'new-topic')
    return { branch, byRequest: way === 'request' || way === 'move-and-request' };
  const topic = await ask(
    'New topic',
    'The name of the topic',
    fixBranch(snapshot, branch, splitMessage(message).subject),
    { check: (name) => requireNewBranch(snapshot, name) },
  );
  return { branch, topic, stay: way === 'new-topic' };
}

function planFix(
  snapshot: Snapshot,
  { commit, message }: Fix,
  destination: Destination,
  movedTopic?: string,
): Promise<Plan> {
  if (!commit) return (movedTopic ? planCommitAndMoveTopic : planCommitOnOlder)(snapshot, message, destination);
  if (movedTopic) return planMoveTopic(snapshot, movedTopic, destination.branch, { byRequest: destination.byRequest });
  return planMoveCommit(snapshot, commit.oid, destination);
}

export async function commitOnOlder({ app, repo, target }: Invocation): Promise<void> {
  const snapshot = await prepare(repo);
  const fix = await readFix(repo, snapshot, target);
  const topic = await topicInReview(snapshot, fix.examined);
  if (!fix.commit || !topic?.commits.includes(snapshot.graph.find(fix.commit.oid))) fix.inReview = topic?.name;
  const { importBranch, base } = fix.examined;
  const isBackport = snapshot.flow === 'backport' && !fix.commit && !importBranch && !base?.isRetired;
  const branches = await (isBackport ? commitAndBackport : moveFix)(app, repo, snapshot, fix, destinationOf(target));
  if (branches.length) await rememberAccepted(snapshot, fix.examined, fix.message, branches);
}
