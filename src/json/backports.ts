import type { Board, Cell, CellState } from '../placement/backports/rows';
import { numberOf } from '../workflow/commits/requests';
import type { BackportJson, BackportsJson } from './types';

/** `branches` keeps its four values, and `details` has the finer ones. */
const roughState = (state: CellState): BackportJson['branches'][string] =>
  state === 'there' || state === 'needed' || state === 'declined' ? state : 'not-applicable';

const detailOf = ({ state, why, flag }: Cell): BackportJson['details'][string] => ({
  state,
  why,
  flag: ((state === 'needed' || state === 'there') && flag) || null,
});

export const backportsJson = ({ branches, releases, rows }: Board): BackportsJson => ({
  branches,
  lastReleases: Object.fromEntries(branches.map((name) => [name, releases[name] ?? null])),
  changes: rows.map(({ commit, subject, author, request = null, score, cells }) => ({
    commit,
    subject,
    author,
    request: request ? Number(numberOf(request)) : null,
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
