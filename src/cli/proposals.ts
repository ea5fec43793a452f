import { isSafelyUsual, sureness, type Proposal } from '../conflicts/proposals/proposal';

/** Lines to follow the one that names the conflicts. `open` are the files that still conflict. */
export function describeProposals(all: Proposal[], open: string[]): string {
  const proposals = all.filter((proposal) => open.includes(proposal.path) && !isSafelyUsual(proposal));
  const lines = proposals.map(
    (proposal) => `  ${proposal.path} has a proposal (${sureness(proposal)}): ${proposal.why}`,
  );
  if (proposals.length)
    lines.push('"git branchwise resolve" shows each as a diff, and "git branchwise resolve --accept PATH" takes one.');
  if (proposals.some(({ isSure }) => isSure))
    lines.push('"git branchwise continue --accept-proposals" takes the sure ones.');
  return lines.map((line) => `\n${line}`).join('');
}
