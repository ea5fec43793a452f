import { activeBranches } from '../../workflow/layout';
import type { BranchStatus, Snapshot } from '../../workflow/snapshot';

/** The integration branches that share unpushed commits with those named, oldest first. */
export function affectedBranches(snapshot: Snapshot, names: string[]): BranchStatus[] {
  const branches = activeBranches(snapshot).filter(({ unpushed, role }) => unpushed.length && role !== 'throwaway');
  const commits = new Set(branches.filter(({ name }) => names.includes(name)).flatMap(({ unpushed }) => unpushed));
  return branches.filter(({ unpushed }) => unpushed.some((node) => commits.has(node)));
}
