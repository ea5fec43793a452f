import { sureness, type Proposal } from '../conflicts/proposals/proposal';
import { shortOid } from '../git/refs';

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
