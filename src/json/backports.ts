import type { Board, Cell, CellState } from '../placement/backports/rows';
import { numberOf } from '../workflow/commits/requests';
import type { BackportJson, BackportsJson } from './types';

/** `branches` keeps its four values, and `details` has the finer ones. */
const roughState = (state: CellState): BackportJson['branches'][string] =>
  state === 'there' || state === 'needed' || state === 'declined' ? state : 'not-applicable';

const detailOf = ({ state, why, flag, request }: Cell): BackportJson['details'][string] => ({
  state,
  why,
  flag: ((state === 'needed' || state === 'there') && flag) || null,
  ...(request && { request: { number: Number(numberOf(request.id)), state: request.state, url: request.url } }),
});

export const backportsJson = ({ branches, releases, rows, forgeProblem }: Board): BackportsJson => ({
  branches,
  ...(forgeProblem && { forgeProblem }),
  lastReleases: Object.fromEntries(branches.map((name) => [name, releases[name] ?? null])),
  changes: rows.map(({ commit, subject, author, request = null, requestAuthor, score, cells }) => ({
    commit,
    subject,
    author,
    request: request ? Number(numberOf(request)) : null,
    ...(requestAuthor && { requestAuthor }),
    score: Number(score.toFixed(2)),
    branches: Object.fromEntries(cells.map(({ state }, i) => [branches[i], roughState(state)])),
    details: Object.fromEntries(cells.map((cell, i) => [branches[i], detailOf(cell)])),
    missing: cells.flatMap(({ missing }, i) =>
      missing
        ? [{ branch: branches[i] ?? '', commit: missing.commit, kind: missing.isRevert ? 'revert' : 'follow-up' }]
        : [],
    ),
  })),
});
