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
import { FEW, listed } from '../util/words';
import { readLayout } from './repository';
import { print, type ExitCode } from './terminal';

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
  for (let given = options; conflicts; given = { noVerify: options.noVerify }) {
    const proposals = await proposeForStopped(repository, git, conflicts, surroundingsIn(layout, conflicts));
    for (const proposal of await acceptSure(git, conflicts, proposals)) print(describeAccepted(proposal));
    const left = await unmergedPaths(git);
    if (left.length) {
      const unsure = describeProposals(
        proposals.filter(({ isSure }) => !isSure),
        left,
      );
      print(
        `${conflicts.situation.title}: conflicts in ${listed(left, FEW)}.${unsure}\nResolve them and "git add" the files. Then run this command again.`,
      );
      return 1;
    }
    if (!canContinue(conflicts.situation)) {
      print('No conflicts are left.');
      return 0;
    }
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
    if (conflicts?.files.every(({ resolved }) => resolved)) {
      print(`${conflicts.situation.title}: git has stopped without a conflict.`);
      return 1;
    }
  }
  print(`Done: ${title}.`);
  return 0;
}
