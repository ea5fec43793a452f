import { sureness, type Proposal } from '../../conflicts/proposals/proposal';
import type { DrivenFile } from '../../git/mergeDrivers';
import { shortOid, withSubject } from '../../git/refs';
import { shellWord } from '../../util/shellWord';
import { count, FEW, listed } from '../../util/words';
import { afterNoVerify } from '../engine/checkoutReason';
import { shortUrl } from '../pullRequests/requestUrl';
import {
  isBranchStep,
  isMergeUp,
  keepsVersionIn,
  localBranchOf,
  type CheckoutReason,
  type Needs,
  type Plan,
  type PullRequest,
  type Step,
} from './plan';

const MOST_DROPPED_SHOWN = 12;
const MOST_EDITS_SHOWN = 40;

export const commandLine = (args: readonly string[]): string =>
  ['git', ...args.map((arg) => shellWord(arg.replace(/\b([0-9a-f]{12})(?:[0-9a-f]{28}|[0-9a-f]{52})\b/g, '$1')))].join(
    ' ',
  );

/** Why a step checks its branch out even without a conflict, if it does. */
const reasonIn = ({ noVerify }: Plan, step: Step): CheckoutReason | undefined =>
  isBranchStep(step) ? afterNoVerify(step.checkout, noVerify) : undefined;

function describeReasons(reasons: CheckoutReason[]): string {
  const hooks = [...new Set(reasons.flatMap((reason) => reason.hooks))];
  const settings = new Set(reasons.flatMap(({ setting }) => setting ?? []));
  return listed([
    ...(hooks.length ? [`the ${listed(hooks)} ${hooks.length > 1 ? 'hooks' : 'hook'}`] : []),
    ...settings,
  ]);
}

/** Such as "checked out for the commit-msg hook". */
export function checkoutRemark(plan: Plan, step: Step): string | undefined {
  const reason = reasonIn(plan, step);
  return reason && `checked out for ${describeReasons([reason])}`;
}

/** What the user should know before agreeing. */
export function notesOn(plan: Plan): string[] {
  const reasons = plan.steps.flatMap((step) => reasonIn(plan, step) ?? []);
  const guess = 'What follows a conflict depends on how you resolve it. It is tried again at each stop.';
  const followsConflict =
    plan.steps.some((step) => step.isGuess && isMergeUp(step)) && plan.steps.some((step) => step.conflicts?.length);
  const warnings = followsConflict ? [...plan.warnings, guess] : plan.warnings;
  if (!reasons.length) return warnings;
  const branches = [
    ...new Set(plan.steps.flatMap((step) => (isBranchStep(step) && reasonIn(plan, step) ? step.branch : []))),
  ];
  const checkedOut = `${listed(branches)} will be checked out`;
  const note = reasons.some(({ separate }) => separate)
    ? `${checkedOut} in a separate worktree, for ${describeReasons(reasons)}, as your own is not free.`
    : `${checkedOut} in your work tree, for ${describeReasons(reasons)}. Any uncommitted changes are set aside meanwhile, and put back.`;
  return [...warnings, note];
}

export const willConflict = ({ isGuess }: Step): string => (isGuess ? 'may conflict' : 'will conflict');

export const describeDriven = ({ driver, keepsOurs }: DrivenFile): string =>
  keepsOurs ? `the ${driver} leaves this change out` : `may conflict, as a preview does not run the ${driver}`;

/** Phrases that follow the name of the change. */
export function describeNeeds({ lacking, breaks = [], earlier }: Needs): string[] {
  const origins = [...new Set(lacking.map(({ addedBy }) => addedBy?.oid))];
  const uses = origins.map((oid) => {
    const same = lacking.filter(({ addedBy }) => addedBy?.oid === oid);
    const names = listed(
      same.map(({ what }) => what),
      FEW,
    );
    const origin = same[0]?.addedBy;
    return `uses ${names}, which the branch lacks${origin ? ` and ${withSubject(origin)} added` : ''}`;
  });
  const others = earlier.filter(({ oid }) => !origins.includes(oid));
  const broken = breaks.map(({ what, see }) => `${what}${see ? `; see ${withSubject(see)}` : ''}`);
  return [...uses, ...broken, ...(others.length ? [`needs ${listed(others.map(withSubject))} first`] : [])];
}

export const describeSettled = (step: Step, path: string): string =>
  keepsVersionIn(step, path) ? 'the newer branch keeps its version' : 'the policy keeps the newer side';

export const droppedFor = ({ dropped }: Step, path: string): string[] =>
  dropped?.find(([each]) => each === path)?.[1] ?? [];

/** Indented lines, to follow the line that names the file. */
export function describeDropped(lines: string[], most = MOST_DROPPED_SHOWN): string[] {
  if (!lines.length) return [];
  const rest = lines.length > most ? [`and ${count(lines.length - most, 'more line')}`] : [];
  return [
    '     keeping the newer side leaves out:',
    ...[...lines.slice(0, most), ...rest].map((line) => `       ${line}`),
  ];
}

export const evidenceFor = ({ usual }: Step, path: string): string | undefined =>
  usual?.find(([each]) => each === path)?.[1];

function usualRemark(step: Step, path: string): string {
  const evidence = evidenceFor(step, path);
  return evidence ? ` (${evidence})` : '';
}

export const proposalFor = ({ proposals }: Step, path: string): Proposal | undefined =>
  proposals?.find((each) => each.path === path);

/** An indented line, to follow the one that names the file. A usual resolution has its evidence there. */
function describeProposal(proposal?: Proposal): string[] {
  if (!proposal) return [];
  const why = proposal.kind === 'usual' ? proposal.check : proposal.why;
  return [`     with a proposal (${sureness(proposal)})${why ? `: ${why}` : ''}`];
}

function describeStep(plan: Plan, step: Step, number: number): string[] {
  const remark = checkoutRemark(plan, step);
  const { commits = [], commitCount = 0, conflicts = [] } = step;
  const unshown = (step.edits?.length ?? 0) - MOST_EDITS_SHOWN;
  return [
    `${number}. ${step.sentence}${remark ? ` (${remark})` : ''}`,
    ...commits.map(({ oid, subject }) => `     ${shortOid(oid)} ${subject}`),
    ...(commitCount > commits.length ? [`     and ${count(commitCount - commits.length, 'more commit')}`] : []),
    ...(step.edits ?? []).slice(0, MOST_EDITS_SHOWN).map(([path, lines]) => `     ${path}: ${lines.join(' … ')}`),
    ...(unshown > 0 ? [`     and ${count(unshown, 'more file')}`] : []),
    ...step.commands.map((args) => `   $ ${commandLine(args)}`),
    ...conflicts.flatMap((path) => [
      `   ! ${willConflict(step)}: ${path}${usualRemark(step, path)}`,
      ...describeProposal(proposalFor(step, path)),
      ...describeDropped(droppedFor(step, path)),
    ]),
    ...(step.needs ? describeNeeds(step.needs) : []).map((phrase) => `   ! ${phrase}`),
    ...(step.driven ?? []).map((file) => `   ! ${file.path}: ${describeDriven(file)}`),
    ...(step.settled ?? []).flatMap((path) => [
      `   ${describeSettled(step, path)}: ${path}`,
      ...describeDropped(droppedFor(step, path)),
    ]),
  ];
}

/** Whether a step of the plan sends the request's text to the forge. */
export const isSentBy = ({ steps }: Plan, request: PullRequest): boolean =>
  steps.some((step) => step.kind === 'request' && step.name === localBranchOf(request));

function describeRequest(plan: Plan, request: PullRequest): string[] {
  const { id, head, base, title, body, labels = [], url, isUpdate } = request;
  const indented = (lines: string[]): string[] => lines.map((line) => `     ${line}`.trimEnd());
  if (isSentBy(plan, request)) {
    const labelLines = labels.length ? ['', `Labels: ${labels.join(', ')}`] : [];
    const heading = `The pull request ${id ?? `from ${head}`} into ${base}${id ? ', where nobody has edited it' : ''}:`;
    return [heading, ...indented([title, ...(body ? ['', ...body.split('\n')] : []), ...labelLines])];
  }
  if (id) return [`The pull request ${id} into ${base} is open`];
  if (isUpdate) return [`That updates the pull request from ${head} into ${base}`];
  return [`Then, a pull request from ${head} into ${base}`, ...indented([title, ...(url ? [shortUrl(url)] : [])])];
}

export function describePlan(plan: Plan): string {
  const { title, steps } = plan;
  const blocks = [
    [title],
    notesOn(plan).map((warning) => `Note: ${warning}`),
    ...steps.map((step, i) => describeStep(plan, step, i + 1)),
    ...(plan.requests ?? []).map((request) => describeRequest(plan, request)),
  ];
  return blocks
    .filter((lines) => lines.length)
    .map((lines) => lines.join('\n'))
    .join('\n\n');
}
