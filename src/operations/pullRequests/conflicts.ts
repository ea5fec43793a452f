// Tells a pull request's reviewers which files conflicted, and how each was settled.
import type { Proposal } from '../../conflicts/proposals/proposal';
import type { Git, Oid } from '../../git/git';
import { probeObjects } from '../../git/objects';
import { HEADS } from '../../git/refs';
import { FEW, listed } from '../../util/words';
import type { BranchStep, Plan } from '../plan/plan';
import { droppedFor } from '../plan/preview';
import { updateAddress } from './requestUrl';
import { requestFor } from './skipped';
import { asCode } from './text';

const CONFLICTS_HEADING = 'These files conflicted:';
const LONGEST_LINE = 80;
const AS_PROPOSED: Record<Proposal['kind'], string> = {
  usual: 'the newer side was kept, as usual',
  copy: 'taken from the copy that was adapted for a newer branch',
  edits: 'the change’s own edits were carried over',
  changelog: 'the change’s own entry was added',
  moved: 'the change was made where this branch has the code',
  absent: 'left out, as this branch does not have the file',
  deleted: 'deleted, as in the change',
  'lock-file': 'left as it was; it needs regenerating',
};

function howSettled({ proposals = [], settled = [] }: BranchStep, path: string, now?: Oid, before?: Oid): string {
  const proposal = proposals.find((each) => each.path === path && !each.isPartial);
  if (proposal && proposal.files[0]?.entry?.oid === now) return AS_PROPOSED[proposal.kind];
  if (settled.includes(path)) return 'the newer side was kept, by the policy';
  return now === before ? 'left as this branch had it' : 'resolved by hand';
}

function describeNotCarried(step: BranchStep, path: string): string {
  const omitted = step.omitted?.find((each) => each.path === path)?.lines ?? [];
  const lines = step.settled?.includes(path) ? droppedFor(step, path) : omitted;
  const shown = lines.map((line) => asCode(line.slice(0, LONGEST_LINE)));
  return lines.length ? `. Not carried over: ${listed(shown, FEW)}` : '';
}

function withConflicts(body: string, lines: string[]): string {
  const news = lines.filter((line) => !body.split('\n').includes(line));
  const heading = body.includes(CONFLICTS_HEADING) || !news.length ? [] : ['', CONFLICTS_HEADING];
  return [body, ...heading, ...news].join('\n').trimStart();
}

/** A second run does not meet the conflicts of the first, and the reviewers should still know of them. */
export function withEarlierConflicts(body: string, earlier: string): string {
  const lines = earlier.split(CONFLICTS_HEADING)[1]?.split(/\r?\n/) ?? [];
  return withConflicts(
    body,
    lines.filter((line) => line.startsWith('- `')),
  );
}

/** For a step that has just made its commit. */
export async function addConflictsToRequest(git: Git, plan: Plan, step: BranchStep): Promise<void> {
  const request = requestFor(plan, step.branch);
  const paths = [...new Set([...(step.conflicted ?? []), ...(step.settled ?? [])])].sort();
  if (!request || !paths.length) return;
  const tip = HEADS + step.branch;
  const blobs = await probeObjects(
    git,
    paths.flatMap((path) => [`${tip}:${path}`, `${tip}^:${path}`]),
  );
  const lines = paths.map((path, i) => {
    const how = step.wasReused ? AS_PROPOSED.copy : howSettled(step, path, blobs[2 * i]?.oid, blobs[2 * i + 1]?.oid);
    return `- ${asCode(path)}: ${how}${describeNotCarried(step, path)}`;
  });
  request.body = withConflicts(request.body, lines);
  updateAddress(request);
}
