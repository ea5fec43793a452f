// A maintenance branch's needed backports in the sidebar.
import { describeCommits } from '../../git/log';
import type { Lane, Snapshot } from '../../workflow/snapshot';
import type { Session } from '../repositories/openRepository';
import { commitNode } from '../views/commits';
import { note, type Node } from '../views/tree';
import { boardOf } from './source';

export function backportNode(session: Session, snapshot: Snapshot, lane: Lane): Node {
  return {
    label: 'Backports needed',
    tooltip: `The changes since ${lane.name} was cut that it should probably get, the likeliest first.`,
    icon: 'arrow-down',
    context: 'backports',
    branch: lane.name,
    children: async (limit) => {
      const { branches, rows, isComplete } = await boardOf(session, snapshot);
      const column = branches.indexOf(lane.name);
      const needed = rows.filter(({ cells }) => cells[column]?.state === 'needed').slice(0, limit);
      const commits = await describeCommits(
        session.git,
        needed.map(({ commit }) => commit),
      );
      const nodes = commits.map((commit, i) => {
        const node = commitNode(session, commit, {
          label: needed[i]?.subject,
          into: lane.name,
          context: 'commit backport',
        });
        return { ...node, tooltip: `${needed[i]?.cells[column]?.why}\n${node.tooltip}` };
      });
      const board = { label: 'Open the board', icon: 'table', click: 'showBackports', branch: lane.name };
      if (!isComplete) return [board, note('Reading older changes…', undefined, 'loading~spin'), ...nodes];
      return [board, ...(nodes.length ? nodes : [note('None', undefined, 'check')])];
    },
  };
}
