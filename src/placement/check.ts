// Whole judgements, for callers that have the message already.
import type { Git } from '../git/git';
import { listCommits, messageOf, not, type Commit } from '../git/log';
import { idsOf } from '../util/lists';
import { tipsOf } from '../workflow/branches/branches';
import { pickedFrom } from '../workflow/copies/claims';
import { branchesMergedInto, integrationBranch, type Layout } from '../workflow/layout';
import type { Change } from './change/change';
import { rememberAnswer } from './habits/answers';
import { findPrecedents } from './habits/explain';
import type { Precedent } from './habits/habits';
import { judgeIntent } from './intent/intent';
import { splitMessage } from './intent/subject';
import { citedCauses, resolveCauses } from './reach/cause';
import { describeOrigin, findOrigin } from './reach/origin';
import { advise } from './verdict/advice';
import { examineCommit, examinePending, traitsOf, type Examined, type ExamineOptions } from './verdict/examine';
import { judge, type Verdict } from './verdict/judge';

export interface Checked {
  examined: Examined;
  verdict: Verdict;
}

async function checkChange(
  layout: Layout,
  message: string,
  look: (options: Partial<ExamineOptions>) => Promise<Examined>,
): Promise<Checked> {
  const thorough = (examined: Examined): boolean => {
    const intent = judgeIntent(message, examined.shape, examined.topic, layout.policy);
    return !message || intent.kind === 'fix' || !advise(examined, message, intent, layout.policy).whyNot;
  };
  const examined = await look({ thorough });
  const matters = examined.presence.some(({ state }) => state === 'has' || state === 'differs');
  const causes = matters ? await resolveCauses(layout.repository.git, layout, citedCauses(message)) : [];
  return { examined, verdict: judge(layout, examined, message, causes) };
}

export function judgePending(
  layout: Layout,
  message: string,
  options: Partial<ExamineOptions> = {},
  git: Git = layout.repository.git,
): Promise<Checked> {
  return checkChange(layout, message, (own) => examinePending(git, layout, { ...own, ...options }));
}

export function judgeCommit(
  layout: Layout,
  commit: Commit,
  options: Partial<ExamineOptions> = {},
  change?: Change,
): Promise<Checked> {
  return checkChange(layout, messageOf(commit), (own) =>
    examineCommit(layout.repository.git, layout, commit, { ...own, ...options }, change),
  );
}

/** For the commits of a request: returns a function that says why one of them needs no judging. */
export async function placedAlready(
  layout: Layout,
  base: string,
  commits: Commit[],
): Promise<(commit: Commit) => string | undefined> {
  const olderTips = branchesMergedInto(layout, base).flatMap(tipsOf);
  const own = olderTips.length
    ? await listCommits(layout.repository.git, [...idsOf(commits), ...olderTips.map(not)])
    : idsOf(commits);
  const isOwn = new Set(own);
  const takesBackports = integrationBranch(layout, base)?.role === 'maintenance';
  return (commit) => {
    if (takesBackports && pickedFrom(commit).length) return 'It is a backport itself.';
    return isOwn.has(commit.oid) ? undefined : 'It comes from an older branch.';
  };
}

/** Adds where the recognised lines come from. */
export async function withOrigin(layout: Layout, { examined, verdict }: Checked): Promise<Checked> {
  const origin =
    verdict.evidence &&
    examined.change &&
    (await findOrigin(layout.repository.git, layout, examined.change.source.from, verdict.evidence));
  const [first, ...rest] = verdict.reachReasons;
  return {
    examined,
    verdict: origin ? { ...verdict, reachReasons: [`${first} ${describeOrigin(origin)}`, ...rest] } : verdict,
  };
}

/** The project's most similar past changes. `except` is the commit that is being judged. */
export function precedentsOf(examined: Examined, message: string, except?: string): Precedent[] {
  const { paths } = traitsOf(examined, message);
  return examined.habits ? findPrecedents(examined.habits, splitMessage(message).subject, paths, except) : [];
}

/** Notes that the user took a change to these branches, if one of them is older than its own. */
export async function rememberAccepted(
  layout: Layout,
  examined: Examined,
  message: string,
  branches: string[],
): Promise<void> {
  const oldest = examined.presence.find(({ branch }) => branches.includes(branch));
  if (oldest && !examined.base?.isRetired)
    await rememberAnswer(layout.repository, traitsOf(examined, message), oldest.branch);
}
