// A proposal's rows in the Conflicts view.
import { posix } from 'node:path';
import { sureness, type Proposal } from '../../conflicts/proposals/proposal';
import { count } from '../../util/words';
import type { OpenRepository } from '../repositories/openRepository';
import { fileNode } from '../views/commits';
import type { TreeNode } from '../views/tree';
import { workingUri } from './open';

/** A row is too narrow for a sentence, so this says what the proposal does and the tooltip why. */
const IN_SHORT: Record<Proposal['kind'], string> = {
  usual: 'keep the newer side',
  copy: 'use the adapted copy',
  edits: 'carry the edits over',
  changelog: 'add only this entry',
  moved: 'follow the moved code',
  absent: 'leave the file out',
  deleted: 'delete the file',
  'lock-file': 'keep, and regenerate',
};

export function proposalNode(proposal: Proposal): TreeNode {
  const { path, kind, why, isSure, files } = proposal;
  const isUnchanged = kind === 'edits' && proposal.leavesAsItIs;
  const label = `Proposal: ${isUnchanged ? 'keep it as it is' : IN_SHORT[kind]}`;
  return {
    label,
    key: 'proposal',
    description: files[1] && `in ${posix.basename(files[1].path)}`,
    spoken: `${label}, ${sureness(proposal)}`,
    tooltip: [why, ...files.slice(1).map((other) => `It also changes ${other.path}.`)].join('\n'),
    icon: isSure ? 'lightbulb-autofix charts.blue' : 'lightbulb charts.yellow',
    context: 'proposal',
    click: 'showProposal',
    path,
  };
}

/** The files without a conflict that proposals have changed. They will be committed too. */
export function changedAlongNodes(repo: OpenRepository, applied: Proposal[]): TreeNode[] {
  return applied.flatMap(({ path: conflicted, files }) =>
    files.slice(1).map(({ path }) => ({
      ...fileNode(repo, path, 'changed by a proposal'),
      tooltip: `${path}\nThe proposal for ${conflicted} has changed it. Rejecting that, or restoring its conflict, takes the change back.`,
      opens: workingUri(repo, path),
    })),
  );
}

export function acceptAllNode(sure: Proposal[], open: number): TreeNode {
  const all = sure.length === open;
  return {
    label: `Accept ${count(sure.length, 'sure proposal')}${all ? ' and continue' : ''}`,
    key: 'sure',
    description: all ? undefined : `of ${open}`,
    tooltip: sure.map(({ path, why }) => `${path}: ${why}`).join('\n'),
    icon: 'check-all charts.blue',
    click: 'acceptProposals',
  };
}
