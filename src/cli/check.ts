import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { badInput, explain } from '../git/errors';
import type { Git } from '../git/git';
import { messageOf, not, readCommits, type Commit } from '../git/log';
import { requireCommit, shortOid } from '../git/refs';
import { readNamedCommit } from '../git/revisions';
import { checkJson, checkRangeJson, type Judged } from '../json/check';
import { findBaseBranch } from '../placement/change/baseBranch';
import { readChange } from '../placement/change/change';
import { withoutComments } from '../placement/change/message';
import { judgeCommit, judgePending, placedAlready, precedentsOf, withOrigin } from '../placement/check';
import { describePrecedent } from '../placement/habits/explain';
import type { ExamineOptions } from '../placement/verdict/examine';
import { reasonsOf } from '../placement/verdict/judge';
import { decodeText } from '../util/decode';
import { required } from '../util/required';
import { tipOf, tipsOf } from '../workflow/branches/branches';
import { integrationBranch, requireBranch, type Layout } from '../workflow/layout';
import { LayoutReader } from '../workflow/layoutReader';
import { parse, usageError } from './arguments';
import { catchUp } from './learn';
import { checkPolicy, open, personalPolicy } from './repository';
import { print, printJson, progress, type ExitCode } from './terminal';

export async function check(args: string[]): Promise<ExitCode> {
  const { values, positionals } = parse('check', args);
  const [rev] = positionals;
  if ([rev, values.message, values.file].filter((given) => given !== undefined).length > 1) {
    throw usageError('Give only one of -m, -F and a commit.');
  }
  const repository = await open();
  const { git } = repository;
  const personal = personalPolicy(values.branches);
  const isRange = !!rev?.includes('..');
  const single = rev !== undefined && !isRange ? readNamedCommit(git, rev) : undefined;
  // The change is read while the branches are.
  const change = single?.then(({ oid, parents: [parent, otherParent] }) =>
    parent && !otherParent ? readChange(git, { from: parent, to: oid }) : undefined,
  );
  const [layout, commit, read] = await Promise.all([new LayoutReader(repository).read(personal), single, change]);
  checkPolicy(layout, personal);
  const subject: Partial<ExamineOptions> =
    values.target === undefined ? {} : { base: await baseBranchNamed(layout, values.target) };

  // A staged change may be waiting in a hook, so only a check of commits stops to catch up.
  if (rev !== undefined) await catchUp(layout);

  const results: Judged[] = [];
  if (rev && isRange) {
    const commits = await commitsIn(git, layout, rev);
    const whyPlaced = subject.base && (await placedAlready(layout, subject.base.branch, commits));
    for (const each of commits) {
      const options = { ...subject, skip: whyPlaced?.(each) };
      progress(`Judging commits: ${results.length} of ${commits.length}`);
      results.push({ commit: each, message: messageOf(each), ...(await judgeCommit(layout, each, options)) });
    }
  } else if (commit) {
    results.push({ commit, message: messageOf(commit), ...(await judgeCommit(layout, commit, subject, read)) });
  } else {
    const message = values.file === undefined ? (values.message ?? []).join('\n\n') : readMessage(layout, values.file);
    results.push(await checkPending(layout, message, subject));
  }

  const warnings = results.filter(({ verdict }) => verdict.belongsOn);
  if (values.json)
    printJson(isRange ? checkRangeJson(layout, results) : checkJson(layout, required(results[0], 'the verdict')));
  else if (isRange && !warnings.length) print('No commit in the range is a fix that an older branch needs.');
  else
    for (const result of isRange ? warnings : results)
      print(describe({ ...result, ...(await withOrigin(layout, result)) }, isRange));
  return warnings.length ? 1 : 0;
}

export async function checkPending(
  layout: Layout,
  message: string,
  subject: Partial<ExamineOptions> = {},
): Promise<Judged> {
  // `git commit -a` and `git commit PATH` hand their hooks a temporary index.
  const index = process.env.GIT_INDEX_FILE;
  const git = layout.repository.git.with({ env: index ? { GIT_INDEX_FILE: resolve(index) } : {} });
  return { message, ...(await judgePending(layout, message, subject, git)) };
}

export function readMessage(layout: Layout, file: string): string {
  try {
    return withoutComments(decodeText(readFileSync(file === '-' ? 0 : file)), layout.config);
  } catch (error) {
    throw badInput(`The message file cannot be read: ${explain(error)}.`, 'Check the path after -F.').causedBy(error);
  }
}

/** A request may be stacked on a topic, and then ends up where that does. */
async function baseBranchNamed(layout: Layout, target: string): Promise<ExamineOptions['base']> {
  const remote = layout.remotes.find((name) => !layout.branches.has(target) && target.startsWith(`${name}/`));
  const given = requireBranch(layout, remote ? target.slice(remote.length + 1) : target);
  const { name } = given;
  const branch = layout.mirrors.get(name) ?? name;
  const found = integrationBranch(layout, branch);
  if (found) return { branch, forked: false, isRetired: found.retired };
  const base = await findBaseBranch(layout.repository.git, layout, tipOf(given));
  if (base) return { ...base, forked: false };
  throw badInput(
    `${name} is not an integration branch, and was forked from none.`,
    'Name the integration branches with --branches.',
  );
}

async function commitsIn(git: Git, layout: Layout, range: string): Promise<Commit[]> {
  const [from = '', to = ''] = range.split(/\.\.\.?/);
  // In CI the branches often exist only on the remote.
  const ends = async (rev: string): Promise<string[]> => {
    const branch = layout.branches.get(rev);
    return branch ? tipsOf(branch).slice(0, 1) : [await requireCommit(git, rev || 'HEAD')];
  };
  return readCommits(git, [...(await ends(to)), ...(await ends(from)).map(not)], ['--no-merges', '--reverse']);
}

export function describe({ examined, verdict, message, commit }: Judged, namesCommit = false): string {
  const reasons = examined.skipped ? [] : reasonsOf(verdict);
  const precedents = verdict.reach ? precedentsOf(examined, message, commit?.oid).map(describePrecedent) : [];
  return [
    ...(commit && namesCommit ? [`${shortOid(commit.oid)} ${commit.subject}`] : []),
    `${verdict.belongsOn ? 'warning: ' : ''}${verdict.summary}`,
    ...reasons.map((reason) => `  ${reason}`),
    ...(precedents.length ? ['  Similar changes:', ...precedents.map((line) => `    ${line}`)] : []),
  ].join('\n');
}
