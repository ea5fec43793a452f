// Proposals on the command line, also for a merge, cherry-pick or rebase that the user started with git.
import { readConflicts } from '../conflicts/conflicts';
import { canContinue, continueSituation } from '../conflicts/finish';
import { describeMarkers, stagedMarkers } from '../conflicts/markers';
import { acceptSure, describeAccepted } from '../conflicts/proposals/accept';
import { sureness, type Proposal } from '../conflicts/proposals/proposal';
import { proposeForStopped, surroundingsIn } from '../conflicts/proposals/stopped';
import { BranchwiseError } from '../git/errors';
import { shortOid } from '../git/refs';
import type { ContinueOptions } from '../git/sequencer';
import { unmergedPaths } from '../git/staging';
import { stoppedInOwn } from '../json/conflicts';
import { gitRunJson } from '../json/run';
import { FEW, listed } from '../util/words';
import { readLayout } from './repository';
import { print, printJson, wantsJson, type ExitCode } from './terminal';

/** Lines to follow the one that names the conflicts. `open` are the files that still conflict. */
export function describeProposals(all: Proposal[], open: string[]): string {
  const proposals = all.filter(({ path, kind }) => open.includes(path) && kind !== 'usual');
  const lines = proposals.flatMap((proposal) => [
    `  ${proposal.path} has a proposal (${sureness(proposal)}): ${proposal.why}`,
    ...proposal.files.flatMap(({ path, entry }) =>
      entry ? `    git show ${shortOid(entry.oid)} prints its ${path}` : [],
    ),
  ]);
  if (proposals.some(({ isSure }) => isSure))
    lines.push('"git branchwise continue --accept-proposals" takes the sure ones.');
  return lines.map((line) => `\n${line}`).join('');
}

/** Takes the sure proposals and goes on, for as long as they settle everything. */
export async function continueGit(branches: string | undefined, options: ContinueOptions): Promise<ExitCode> {
  const layout = await readLayout(branches);
  const { repository } = layout;
  const git = repository.git.with({ online: true });
  let conflicts = await readConflicts(git, repository.gitDir);
  if (!conflicts) throw new BranchwiseError('bad-input', 'No operation is waiting.', 'There is nothing to continue.');
  const { title } = conflicts.situation;
  const notes: string[] = [];
  const stopped = async (reason: 'conflict' | 'paused', message: string, advice = ''): Promise<ExitCode> => {
    print(message + advice);
    if (!wantsJson()) return 1;
    const { worktree, incoming, conflicts: open } = await stoppedInOwn(layout);
    printJson(gitRunJson(title, notes, { reason, message, worktree, setAside: false, incoming, conflicts: open }));
    return 1;
  };
  const ended = (message: string): ExitCode => {
    print(message);
    printJson(gitRunJson(title, notes, null));
    return 0;
  };
  for (let given = options; conflicts; given = { noVerify: options.noVerify }) {
    const proposals = await proposeForStopped(repository, git, conflicts, surroundingsIn(layout, conflicts));
    const accepted = (await acceptSure(git, conflicts, proposals)).map(describeAccepted);
    accepted.forEach(print);
    notes.push(...accepted);
    const left = await unmergedPaths(git);
    if (left.length) {
      const unsure = describeProposals(
        proposals.filter(({ isSure }) => !isSure),
        left,
      );
      const advice = `${unsure}\nResolve them and "git add" the files. Then run this command again.`;
      return stopped('conflict', `${conflicts.situation.title}: conflicts in ${listed(left, FEW)}.`, advice);
    }
    if (!canContinue(conflicts.situation)) return ended('No conflicts are left.');
    const markers = await stagedMarkers(git);
    if (markers.length)
      throw new BranchwiseError(
        'refused',
        `There are still conflict markers in ${describeMarkers(markers)}.`,
        'Take them out, and "git add" the files.',
      );
    await continueSituation(git, conflicts.situation, given);
    conflicts = await readConflicts(git, repository.gitDir);
    // A rebase also stops where its list says "edit" or "break".
    if (conflicts?.files.every(({ resolved }) => resolved))
      return stopped('paused', `${conflicts.situation.title}: git has stopped without a conflict.`);
  }
  return ended(`Done: ${title}.`);
}
