// A maintenance branch's needed backports in the sidebar.
import { describeCommits } from '../../git/log';
import type { BoardRow } from '../../placement/backports/rows';
import type { BranchStatus, Snapshot } from '../../workflow/snapshot';
import type { OpenRepository } from '../repositories/openRepository';
import { commitNode } from '../views/commits';
import { note, type TreeNode } from '../views/tree';
import { boardOf } from './source';

export function backportNode(repo: OpenRepository, snapshot: Snapshot, branch: BranchStatus): TreeNode {
  return {
    label: 'Backports needed',
    tooltip: `The changes that the next release of ${branch.name} should probably get, the likeliest first.`,
    icon: 'arrow-down',
    context: 'backports',
    branch: branch.name,
    children: async (limit) => {
      const { branches, rows, isComplete } = await boardOf(repo, snapshot);
      const column = branches.indexOf(branch.name);
      const likelihoodOf = ({ cells }: BoardRow): number => cells[column]?.likelihood ?? 0;
      const needed = rows
        .filter(({ cells }) => cells[column]?.state === 'needed')
        .sort((a, b) => likelihoodOf(b) - likelihoodOf(a))
        .slice(0, limit);
      const commits = await describeCommits(
        repo.git,
        needed.map(({ commit }) => commit),
      );
      const nodes = commits.map((commit, i) => {
        const node = commitNode(repo, commit, {
          label: needed[i]?.subject,
          into: branch.name,
          context: 'commit backport',
        });
        return { ...node, tooltip: `${needed[i]?.cells[column]?.why}\n${node.tooltip}` };
      });
      const board = { label: 'Open the board', icon: 'table', click: 'showBackports' as const, branch: branch.name };
      if (!isComplete) return [board, note('Reading older changes…', undefined, 'loading~spin'), ...nodes];
      return [board, ...(nodes.length ? nodes : [note('None', undefined, 'check')])];
    },
  };
}
