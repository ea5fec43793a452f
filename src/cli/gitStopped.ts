// Continue, for a merge, cherry-pick or rebase that the user started with git.
import type { CommitAnswers } from '../conflicts/beforeCommit';
import { readConflicts, type Conflicts } from '../conflicts/conflicts';
import { changeWorkTree, type Kept } from '../conflicts/door';
import { canContinue, continueSituation, type GitProgress } from '../conflicts/finish';
import { acceptSure, describeAccepted } from '../conflicts/proposals/accept';
import { proposeForStopped, surroundingsIn } from '../conflicts/proposals/stopped';
import { badInput } from '../git/errors';
import { stoppedInOwn } from '../json/conflicts';
import { gitRunJson } from '../json/run';
import type { Stop } from '../operations/engine/stop';
import { describeDone, describeLeftOut } from '../operations/engine/summary';
import { FEW, listed } from '../util/words';
import type { Layout } from '../workflow/layout';
import { waysPastObjection } from './outcome';
import { describeProposals } from './proposals';
import { print, printJson, wantsJson, type ExitCode } from './terminal';

type GitAnswers = CommitAnswers & { noVerify?: boolean; acceptProposals?: boolean };

const hasOpen = ({ files }: Conflicts): boolean => files.some(({ resolved }) => !resolved);

/** Stops with the conflicts that the sure proposals leave, or that are left without them. */
async function takeProposalsAndGoOn(
  layout: Layout,
  kept: Kept,
  before: Conflicts,
  answers: GitAnswers,
): Promise<GitProgress> {
  const { git } = kept;
  const { repository } = layout;
  const proposals = answers.acceptProposals
    ? await proposeForStopped(repository, git, before, surroundingsIn(layout, before))
    : [];
  const notes = (await acceptSure(kept, before, proposals)).map(describeAccepted);
  const conflicts = await readConflicts(git, repository.gitDir);
  if (!conflicts) return { status: 'done', leftOut: [], notes };
  if (hasOpen(conflicts)) return { status: 'stopped', conflicts: before, notes };
  const progress = await continueSituation(kept, conflicts, answers);
  return { ...progress, notes: [...notes, ...progress.notes] };
}

async function stopAtConflicts(layout: Layout, conflicts: Conflicts): Promise<[Stop, advice: string]> {
  const { repository } = layout;
  const { title } = conflicts.situation;
  const left = (await stoppedInOwn(layout)).conflicts.map(({ path }) => path);
  if (!left.length) return [{ reason: 'paused', message: `${title}: git has stopped without a conflict.` }, ''];
  const proposals = await proposeForStopped(repository, repository.git, conflicts, surroundingsIn(layout, conflicts));
  const advice = `${describeProposals(proposals, left)}\nResolve them and "git add" the files. Then run this command again.`;
  return [{ reason: 'conflict', message: `${title}: conflicts in ${listed(left, FEW)}.` }, advice];
}

async function stopFor(
  layout: Layout,
  title: string,
  progress: Exclude<GitProgress, { status: 'done' }>,
): Promise<[Stop, advice: string]> {
  if (progress.status === 'stopped') return stopAtConflicts(layout, progress.conflicts);
  if (progress.status === 'objected') return [progress.objection, `\n${waysPastObjection(progress.objection)}`];
  const message = `${title}: the message of “${progress.message.split('\n')[0]}” is to be edited.`;
  return [{ reason: 'paused', message }, '\nRun "git branchwise continue -m MESSAGE".'];
}

/** With `acceptProposals`, it goes on for as long as the sure ones settle everything. */
export async function continueGit(layout: Layout, answers: GitAnswers): Promise<ExitCode> {
  const { repository } = layout;
  const git = repository.git.with({ online: true });
  const first = await readConflicts(git, repository.gitDir);
  if (!first) throw badInput('No operation is waiting.', 'There is nothing to continue.');
  const { title } = first.situation;
  const notes: string[] = [];
  const goOn = async (conflicts: Conflicts, given: GitAnswers): Promise<GitProgress> => {
    const progress = await changeWorkTree(git, `continuing “${title}”`, (kept) =>
      takeProposalsAndGoOn(layout, kept, conflicts, given),
    );
    progress.notes.forEach(print);
    notes.push(...progress.notes);
    const next = progress.status === 'stopped' && progress.conflicts !== conflicts && progress.conflicts;
    const { noVerify, acceptProposals } = answers;
    return next && acceptProposals && hasOpen(next) ? goOn(next, { noVerify, acceptProposals }) : progress;
  };
  const progress = await goOn(first, answers);
  if (progress.status === 'done') {
    const lacking = describeLeftOut(progress.leftOut, progress.omitted);
    print(canContinue(first.situation) ? describeDone(title, lacking) : 'No conflicts are left.');
    printJson(gitRunJson(title, notes, null, lacking));
    return 0;
  }
  const [stop, advice] = await stopFor(layout, title, progress);
  print(stop.message + advice);
  if (wantsJson()) printJson(gitRunJson(title, notes, { ...stop, setAside: false, ...(await stoppedInOwn(layout)) }));
  return 1;
}
