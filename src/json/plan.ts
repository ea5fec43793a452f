import { isEmptyPlan, type Plan, type PlannedRelease, type Step } from '../operations/plan/plan';
import { describeDriven, evidenceFor, notesOn, proposalFor } from '../operations/plan/preview';
import { numberOf } from '../workflow/commits/requests';
import { proposalFields } from './conflicts';
import type { PlanJson, RequestJson, StepJson } from './types';

function stepJson(step: Step): StepJson {
  return {
    sentence: step.sentence,
    guess: !!step.isGuess,
    conflicts: (step.conflicts ?? []).map((path) => {
      const evidence = evidenceFor(step, path) ?? null;
      return { path, usual: evidence ? 'keep-newer' : null, evidence, ...proposalFields(proposalFor(step, path)) };
    }),
    lacks: (step.needs?.lacking ?? []).map(({ what, addedBy }) => ({ what, addedBy: addedBy?.oid ?? null })),
    breaks: (step.needs?.breaks ?? []).map(({ what, see, isMovable }) => ({
      what,
      see: see?.oid ?? null,
      entry: !!isMovable,
    })),
    needs: (step.needs?.earlier ?? []).map(({ oid }) => oid),
    settled: step.settled ?? [],
    dropped: Object.fromEntries(step.dropped ?? []),
    drivers: (step.driven ?? []).map((file) => ({ path: file.path, sure: file.keepsOurs, note: describeDriven(file) })),
  };
}

export const requestsJson = ({ requests = [] }: Plan): RequestJson[] =>
  requests.map(({ id, head, base, title, body, url = null, rest = null, isUpdate = false }) => ({
    head,
    base,
    title,
    body,
    number: id ? Number(numberOf(id)) : null,
    url,
    rest,
    update: isUpdate,
  }));

const releaseFields = ({ versionCommit, draft }: PlannedRelease): Partial<PlanJson> => ({
  versionCommit: versionCommit ? { subject: versionCommit.subject, files: versionCommit.files } : null,
  releaseNotes: draft,
});

export const planJson = (plan: Plan): PlanJson => ({
  status: isEmptyPlan(plan) ? 'nothing-to-do' : 'planned',
  title: plan.title,
  notes: notesOn(plan),
  steps: plan.steps.map(stepJson),
  leftOut: plan.mergesLeftOut ?? [],
  corrections: (plan.prerequisites ?? []).flatMap(({ isCorrection, branch, commit, of }) =>
    isCorrection ? { branch, commit, of } : [],
  ),
  confirmation: plan.confirmation?.facts ?? null,
  requests: requestsJson(plan),
  ...(plan.release && releaseFields(plan.release)),
});

export const nothingToDoJson = (why: string): PlanJson => planJson({ title: why, warnings: [], expect: {}, steps: [] });
