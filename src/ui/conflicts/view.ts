import { posix } from 'node:path';
import * as vscode from 'vscode';
import { absence, areBothFiles, stageLabel, STAGES, type Conflict } from '../../conflicts/conflicts';
import { sureness, type Proposal } from '../../conflicts/proposals/proposal';
import type { Situation } from '../../conflicts/situation';
import { droppedLines } from '../../conflicts/usual/dropped';
import { shortOid } from '../../git/refs';
import type { StageNumber } from '../../git/staging';
import { count } from '../../util/words';
import type { App } from '../app';
import { setContext } from '../common/contextKeys';
import type { OpenRepository } from '../repositories/openRepository';
import { fileNode } from '../views/commits';
import type { TreeNode } from '../views/tree';
import { followTerminal } from './afterTerminal';
import { followDiagnostics } from './diagnostics';
import { acceptAllNode, changedAlongNodes, proposalNode } from './proposalNodes';
import { isRejected, proposalsOf, sureAmong } from './proposals';
import { shownConflict } from './proposalTabs';
import { stayInView } from './stayInView';
import { offerRule } from './usual';

const EXPANDED_UP_TO = 3;
const MOST_DROPPED_SHOWN = 4;
const MEANINGS: Record<StageNumber, string> = {
  1: 'Stage 1 is the file as it was before the two sides parted.',
  2: 'Stage 2 is the side that is being built on. VS Code calls it Current, and Git “ours”.',
  3: 'Stage 3 is the side that is coming in. VS Code calls it Incoming, and Git “theirs”, even when it is your own commit in a rebase.',
};

function stageNode(situation: Situation, conflict: Conflict, stage: StageNumber): TreeNode {
  const entry = conflict.stages[stage];
  const label = stageLabel(situation, stage);
  const missing = entry ? undefined : absence(situation, conflict, stage);
  return {
    label,
    key: String(stage),
    description: missing ?? (entry?.mode === '100755' ? 'executable' : undefined),
    tooltip: `${label}\n${MEANINGS[stage]}\n${entry ? `Blob ${shortOid(entry.oid)}, mode ${entry.mode}.` : `Here the file ${missing === 'did not exist' ? missing : `was ${missing}`}. Accepting it deletes it.`}`,
    icon: entry ? ['git-commit', 'home', 'arrow-left'][stage - 1] : 'circle-slash',
    context: `stage${entry ? ' present' : ''} ${['base', 'current', 'incoming'][stage - 1]}`,
    click: entry && 'openStage',
    path: conflict.path,
    stage,
  };
}

function describeState({ resolved, rerere }: Conflict): string | undefined {
  if (resolved) return rerere ? 'resolved by rerere' : 'resolved';
  return rerere ? 'rerere supplied a resolution: check it' : undefined;
}

function conflictNode(
  repo: OpenRepository,
  situation: Situation,
  conflict: Conflict,
  expanded: boolean,
  proposal?: Proposal,
): TreeNode {
  const { path, kind, resolved, rerere } = conflict;
  const state = describeState(conflict) ?? (proposal ? `proposal, ${sureness(proposal)}` : kind);
  const replayed = rerere ? '\nGit’s rerere has filled in the way this same conflict was resolved before.' : '';
  return {
    ...fileNode(repo, path, state),
    key: `${path} ${resolved}`,
    tooltip: `${path}\nConflict: ${kind}.${proposal ? `\n${proposal.why}` : ''}${replayed}`,
    icon: resolved ? 'pass-filled testing.iconPassed' : undefined,
    context: `conflict ${resolved ? 'resolved' : 'open'}${areBothFiles(conflict.stages) ? ' text' : ''}`,
    click: 'openConflict',
    expanded: expanded && !resolved,
    children: () => [
      ...(proposal ? [proposalNode(proposal)] : []),
      ...STAGES.map((stage) => stageNode(situation, conflict, stage)),
      {
        label: 'Why does this conflict?',
        icon: 'question',
        tooltip: 'The commits on each side that touched this file.',
        click: 'whyConflict',
        path,
      },
    ],
  };
}

async function droppedNodes({ git }: OpenRepository, conflicts: Conflict[]): Promise<TreeNode[]> {
  const nodes: TreeNode[] = [];
  for (const { path, stages } of conflicts) {
    const lines = await droppedLines(git, stages);
    const rest = lines.slice(MOST_DROPPED_SHOWN);
    const shown = lines.slice(0, MOST_DROPPED_SHOWN).map((line) => ({ label: line, tooltip: line }));
    if (rest.length) shown.push({ label: `and ${count(rest.length, 'more line')}`, tooltip: rest.join('\n') });
    nodes.push(
      ...shown.map(({ label, tooltip }, i) => ({
        label,
        key: `${path} ${i}`,
        description: posix.basename(path),
        tooltip: `Left out of ${path}:\n${tooltip}`,
        icon: 'circle-slash',
      })),
    );
  }
  return nodes;
}

/** The lines stand beside the action and not under it, where a click to unfold them would run it. */
async function acceptNodes(repo: OpenRepository, sure: Proposal[], open: Conflict[]): Promise<TreeNode[]> {
  const usual = open.filter(({ path }) => sure.some((proposal) => proposal.path === path && proposal.kind === 'usual'));
  const dropped = await droppedNodes(repo, usual);
  const action = acceptAllNode(sure, open.length);
  if (!dropped.length) return [action];
  const children = (): TreeNode[] => dropped;
  return [action, { label: 'That leaves out', key: 'dropped', icon: 'blank', expanded: true, children }];
}

async function conflictRoots(repo: OpenRepository, limit: number): Promise<TreeNode[]> {
  const proposals = await proposalsOf(repo);
  if (!repo.conflicts) return [];
  const { situation, files, choices } = repo.conflicts;
  const open = files.filter(({ resolved }) => !resolved);
  const sure = sureAmong(repo, proposals);
  const heading: TreeNode = {
    label: situation.title,
    key: 'situation',
    description: situation.progress,
    tooltip: `${situation.title}${situation.progress ? `, ${situation.progress}` : ''}`,
    icon: 'git-merge',
  };
  const done: TreeNode[] = open.length
    ? []
    : [{ label: 'No conflicts left: Continue', icon: 'debug-continue testing.iconPassed', click: 'continue' }];
  const comparison: TreeNode[] =
    situation.action === 'cherry-pick'
      ? [{ label: 'Compare with Original', icon: 'diff', click: 'compareWithOriginal' }]
      : [];
  const proposalFor = ({ path, resolved }: Conflict): Proposal | undefined =>
    resolved || isRejected(repo, path) ? undefined : proposals.get(path);
  return [
    heading,
    ...done,
    ...(sure.length ? await acceptNodes(repo, sure, open) : []),
    ...files
      .slice(0, limit)
      .map((conflict) => conflictNode(repo, situation, conflict, open.length <= EXPANDED_UP_TO, proposalFor(conflict))),
    ...changedAlongNodes(repo, choices.applied),
    ...comparison,
  ];
}

export function registerConflicts(app: App): void {
  const { repositories } = app;
  const { view } = app.tree('conflicts', {
    on: 'files',
    roots: conflictRoots,
    fingerprint: ({ conflicts }) => JSON.stringify(conflicts) ?? '',
  });
  const { tabGroups } = vscode.window;
  const followTabs = (): void => setContext('proposalShown', repositories.all.some(shownConflict));
  app.own(
    tabGroups.onDidChangeTabs(followTabs),
    tabGroups.onDidChangeTabGroups(followTabs),
    stayInView(app, view),
    followDiagnostics(() => repositories.all.some(({ conflicts }) => conflicts)),
    repositories.onDidChange(({ repo, kind }) => {
      followTabs();
      if (repo && kind === 'files') void app.guard(() => followTerminal(app, repo));
      repositories.all.forEach(offerRule);
      const all = repositories.all.flatMap(({ conflicts }) => conflicts ?? []);
      const value = all.flatMap(({ files }) => files).filter(({ resolved }) => !resolved).length;
      view.badge = value ? { value, tooltip: count(value, 'conflicted file') } : undefined;
      view.description = value ? `${value} left` : undefined;
    }),
  );
}
