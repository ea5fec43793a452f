// The rows under "Run" in a backport's preview. Each changes one option, and keeps the others.
import { partition } from 'es-toolkit/array';
import type { Oid } from '../../git/git';
import { shortOid } from '../../git/refs';
import type { BackportRequest } from '../../operations/backports/backport';
import { FORM_WORDS, REQUEST_FORMS } from '../../operations/backports/requestForm';
import { withChecks } from '../../operations/plan/checks';
import type { Plan, Prerequisite, RequestForm } from '../../operations/plan/plan';
import { count, listed } from '../../util/words';
import { pickMany, pickOne } from '../common/questions';
import { sentenceCase } from '../common/text';
import type { CheckChoice } from './checkChoice';
import { entryAdjustments } from './entryAdjustments';
import type { Adjustment } from './preview';

export interface PickPreview {
  plan: Plan;
  options: BackportRequest;
  checks: CheckChoice;
  /** Some branch gets several changes. */
  hasSeveral: boolean;
  remake: () => Promise<Plan>;
}

function chooseForm(current: RequestForm[]): Promise<RequestForm> {
  const rows = REQUEST_FORMS.map((form) => ({
    label: sentenceCase(FORM_WORDS[form]),
    value: form,
    active: current.includes(form),
  }));
  return pickOne(
    'How should a merged pull request be picked?',
    rows,
    'Each form keeps the authors, the messages and the sign-offs',
  );
}

/** Returns those that are left out. */
async function chooseMembers(requests: NonNullable<Plan['requestCommits']>, without: Oid[] = []): Promise<Oid[]> {
  const rows = Object.entries(requests).flatMap(([heading, commits]) => [
    { heading },
    ...commits.map(({ oid, subject }) => ({
      label: subject,
      description: shortOid(oid),
      value: oid,
      active: !without.includes(oid),
    })),
  ]);
  const taken = await pickMany<Oid>('Backport which of the commits?', rows, 'Untick those that stay behind');
  return Object.values(requests).flatMap((commits) => commits.flatMap(({ oid }) => (taken.includes(oid) ? [] : oid)));
}

export function pickAdjustments({ plan, options, checks, hasSeveral, remake }: PickPreview): Adjustment[] {
  const setting =
    (change: () => Promise<Partial<BackportRequest>> | Partial<BackportRequest>): Adjustment['apply'] =>
    async () => {
      Object.assign(options, await change());
      return remake();
    };
  const { prerequisites = [], requestForms = [], requestCommits } = plan;
  const added = options.prerequisites ?? [];
  const missing = prerequisites.filter(
    ({ commit, branch, of }) =>
      !added.some((each) => each.commit === commit && each.branch === branch && each.of === of),
  );
  const adding = (some: Prerequisite[], one: string, many: string): Adjustment | false => {
    const { size } = new Set(some.map(({ commit }) => commit));
    const label = `Add the ${size > 1 ? `${size} ${many}` : one}`;
    return size > 0 && { label, icon: 'add', apply: setting(() => ({ prerequisites: [...added, ...some] })) };
  };
  const [corrections, earlier] = partition(missing, ({ isCorrection }) => !!isCorrection);
  const isByRequest = plan.steps.some(({ kind }) => kind === 'push');
  const rows: (Adjustment | false)[] = [
    adding(earlier, 'earlier commit that this needs', 'earlier commits that this needs'),
    adding(corrections, 'later commit that corrects this', 'later commits that correct this'),
    added.length > 0 && {
      label: `Leave the ${added.some(({ isCorrection }) => isCorrection) ? 'added' : 'earlier'} commits out again`,
      icon: 'remove',
      apply: setting(() => ({ prerequisites: [] })),
    },
    ...entryAdjustments(plan, options, remake),
    isByRequest &&
      hasSeveral && {
        label: options.requestPerChange
          ? 'Open one pull request for all changes'
          : 'Open one pull request for each change',
        icon: 'git-pull-request',
        apply: setting(() => ({ requestPerChange: !options.requestPerChange })),
      },
    !!requestCommits && {
      label: 'Take only some of the commits…',
      description: options.without?.length ? `now without ${count(options.without.length, 'commit')}` : undefined,
      icon: 'git-commit',
      apply: setting(async () => ({ without: await chooseMembers(requestCommits, options.without) })),
    },
    requestForms.length > 0 && {
      label: 'Pick merged requests in another form…',
      description: `now ${listed(requestForms.map((form) => FORM_WORDS[form]))}`,
      icon: 'git-merge',
      apply: setting(async () => ({ form: await chooseForm(requestForms) })),
    },
    {
      label: 'Check each branch…',
      description: checks.description ?? (isByRequest ? 'before anything is pushed' : undefined),
      icon: 'checklist',
      async apply() {
        await checks.ask();
        return withChecks(plan, checks.check);
      },
    },
    {
      label: options.signOff ? 'Leave out my Signed-off-by line' : 'Add my Signed-off-by line',
      icon: 'edit',
      apply: setting(() => ({ signOff: !options.signOff })),
    },
    !!(plan.skipsPicks || options.anyway) && {
      label: options.anyway ? 'Leave out what is already there' : 'Also pick what is left out',
      icon: 'arrow-down',
      apply: setting(() => ({ anyway: !options.anyway })),
    },
  ];
  return rows.filter((row) => row !== false);
}
