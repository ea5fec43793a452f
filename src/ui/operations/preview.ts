import { posix } from 'node:path';
import { coverage } from '../../conflicts/proposals/proposal';
import { quoteDropped } from '../../conflicts/usual/dropped';
import { shortOid } from '../../git/refs';
import type { Plan, PullRequest, Step } from '../../operations/plan/plan';
import {
  checkoutRemark,
  commandLine,
  describeDriven,
  describeNeeds,
  describePlan,
  describeSettled,
  droppedFor,
  evidenceFor,
  isSentBy,
  notesOn,
  proposalFor,
  willConflict,
} from '../../operations/plan/preview';
import { shortUrl } from '../../operations/pullRequests/requestUrl';
import { count, listed } from '../../util/words';
import type { App } from '../app';
import { pickOne, prose, type PickItem } from '../common/questions';
import { sentenceCase, wrap } from '../common/text';

const MOST_STEPS = 100;
const MOST_COMMITS = 4;
const MOST_CONFLICTS = 6;
const MOST_TEXT_LINES = 6;
const TEXT_WIDTH = 78;

function usualDetail(step: Step, path: string): string | undefined {
  const [evidence, dropped] = [evidenceFor(step, path), droppedFor(step, path)];
  const sentences = [
    evidence && `${sentenceCase(evidence)}.`,
    dropped.length && `That leaves out ${quoteDropped(dropped)}.`,
  ];
  return sentences.filter(Boolean).join(' ') || undefined;
}

function conflictWords(step: Step, path: string): string {
  const proposal = proposalFor(step, path);
  if (!proposal) return willConflict(step);
  return `${step.isGuess ? 'may conflict' : 'conflicts'}, with a proposal${proposal.isPartial ? ' for a part' : ''}`;
}

function stepRows(plan: Plan, step: Step, number: number): PickItem<never>[] {
  const { commits = [], commitCount = 0, conflicts = [], driven = [], settled = [], edits = [] } = step;
  const more = (total: number, shown: number): PickItem<never>[] =>
    total > shown ? [{ label: `and ${total - shown} more`, icon: 'blank' }] : [];
  return [
    { heading: `step ${number}` },
    {
      label: step.sentence,
      description: checkoutRemark(plan, step) && 'with a checkout',
      detail: step.commands.map(commandLine).join(' && '),
      icon: 'circle-large-outline',
    },
    ...commits
      .slice(0, MOST_COMMITS)
      .map(({ oid, subject }) => ({ label: subject, description: shortOid(oid), icon: 'git-commit' })),
    ...more(commitCount, MOST_COMMITS),
    ...edits
      .slice(0, MOST_COMMITS)
      .map(([path, lines]) => ({ label: path, description: lines.join(' … '), icon: 'edit' })),
    ...more(edits.length, MOST_COMMITS),
    ...conflicts.slice(0, MOST_CONFLICTS).map((path) => ({
      label: posix.basename(path),
      description: `${conflictWords(step, path)}${path.includes('/') ? `, in ${posix.dirname(path)}` : ''}`,
      detail: usualDetail(step, path) ?? proposalFor(step, path)?.why,
      icon: 'warning',
    })),
    ...more(conflicts.length, MOST_CONFLICTS),
    ...(step.needs ? describeNeeds(step.needs) : []).flatMap((phrase) => prose(`It ${phrase}.`, 'warning')),
    ...driven.slice(0, MOST_CONFLICTS).map((file) => ({
      label: posix.basename(file.path),
      description: describeDriven(file),
      icon: file.keepsOurs ? 'warning' : 'question',
    })),
    ...more(driven.length, MOST_CONFLICTS),
    ...settled.slice(0, MOST_CONFLICTS).map((path) => ({
      label: posix.basename(path),
      description: describeSettled(step, path),
      detail: usualDetail(step, path),
      icon: 'check',
    })),
    ...more(settled.length, MOST_CONFLICTS),
  ];
}

function requestRows(plan: Plan, request: PullRequest): PickItem<never>[] {
  const { id, base, title, body, labels = [], url, isUpdate } = request;
  const row = {
    label: title,
    description: `against ${base}${isUpdate ? `, ${id ?? 'updated'}` : ''}`,
    icon: 'git-pull-request',
  };
  if (!isSentBy(plan, request))
    return [
      { ...row, detail: url ? shortUrl(url) : 'The hosting site is not known, so open the request there yourself.' },
    ];
  const lines = body.split('\n').flatMap((line) => (line.trim() ? wrap(line, TEXT_WIDTH) : []));
  const more =
    lines.length > MOST_TEXT_LINES
      ? [`and ${count(lines.length - MOST_TEXT_LINES, 'more line')}, in the whole plan`]
      : [];
  return [
    row,
    ...[...lines.slice(0, MOST_TEXT_LINES), ...more].map((label) => ({ label, icon: 'blank' })),
    ...(labels.length ? [{ label: labels.join(', '), icon: 'tag' }] : []),
  ];
}

/** A row under "Run", such as the other way of delivery. */
export interface PlanOption {
  label: string;
  description?: string;
  detail?: string;
  icon: string;
}

function outlookOf(plan: Plan): string | undefined {
  const lacking = new Set(plan.steps.flatMap(({ needs }) => needs?.lacking.map(({ what }) => what) ?? []));
  const isBroken =
    plan.steps.some(({ needs }) => needs?.breaks?.length) ||
    plan.prerequisites?.some(({ isCorrection }) => isCorrection);
  if (!lacking.size && !isBroken) return conflictOutlook(plan);
  const conflicts = plan.steps.some((step) => step.conflicts?.length) ? `; ${conflictOutlook(plan)}` : '';
  return `${lacking.size ? `lacks ${listed([...lacking], 2)}` : 'see the warning below'}${conflicts}`;
}

function conflictOutlook({ steps }: Plan): string | undefined {
  const files = (some: Step[]): number => new Set(some.flatMap((step) => step.conflicts ?? [])).size;
  const certain = files(steps.filter(({ isGuess }) => !isGuess));
  const possible = files(steps) - certain;
  const known = steps.filter(({ isGuess }) => !isGuess);
  const paths = known.flatMap((step) => step.conflicts ?? []);
  const proposed = coverage(
    paths,
    known.flatMap((step) => step.proposals ?? []),
  );
  if (certain)
    return `${count(certain, 'file')} will conflict${proposed ? `, ${proposed}` : ''}${possible ? `, and ${possible} more may` : ''}`;
  const unsure = new Set(
    steps.flatMap(({ driven = [] }) => driven.flatMap((file) => (file.keepsOurs ? [] : file.path))),
  );
  if (possible || unsure.size) return `${count(possible + unsure.size, 'file')} may conflict`;
  return steps.some((step) => step.conflicts) ? 'no conflicts expected' : undefined;
}

/** Returns when the user agrees to the plan, or with the option that they chose. */
export async function preview<Option extends PlanOption>(
  app: App,
  plan: Plan,
  options: Option[] = [],
): Promise<Option | undefined> {
  const { steps, requests = [] } = plan;
  const opened = requests.length > 1 ? `${requests.length} pull requests` : 'the pull request';
  const verb = requests.every(({ isUpdate }) => isUpdate) ? 'update' : 'open';
  const work = `Run ${count(steps.length, 'step')}${requests.length ? `, and ${verb} ${opened}` : ''}`;
  const notes = notesOn(plan);
  const choices: PickItem<'run' | 'text' | Option>[] = [
    { label: steps.length ? work : `Open ${opened}`, description: outlookOf(plan), icon: 'play', value: 'run' },
    ...options.map((option) => ({ ...option, value: option })),
  ];
  let rows: PickItem<'run' | 'text' | Option>[] = [
    ...choices,
    { label: 'Show the whole plan as text', icon: 'output', value: 'text' },
    ...(notes.length ? [{ heading: 'first, note' }, ...notes.flatMap((warning) => prose(warning, 'info'))] : []),
    ...(requests.length ? [{ heading: `${verb}s` }, ...requests.flatMap((request) => requestRows(plan, request))] : []),
    ...steps.slice(0, MOST_STEPS).flatMap((step, i) => stepRows(plan, step, i + 1)),
  ];
  for (;;) {
    const answer = await pickOne(plan.title, rows, 'Nothing has changed yet. Enter runs the steps; Escape cancels.');
    if (answer !== 'text') return answer === 'run' ? undefined : answer;
    await app.documents.show('Plan.txt', `${describePlan(plan)}\n`);
    // A short list leaves the text in view.
    rows = choices;
  }
}

/** Another row of the preview. It gives the plan to show next. */
export interface Adjustment extends PlanOption {
  apply: () => Promise<Plan>;
}
