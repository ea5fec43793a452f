// Reads a board, step by step.
import { TimeSlicer } from '../../util/timeSlicer';
import { titleOfRequest } from '../../workflow/copies/claims';
import { ownRequest } from '../../workflow/commits/requests';
import { readAnswers } from '../habits/answers';
import type { Habits } from '../habits/habits';
import { appraiseOpenChanges, weighChances } from './chances';
import { readChanges } from './changes';
import { Column, type BoardFacts } from './column';
import { FollowUps } from './followUps';
import { findCopied, findPushed, findUncopied } from './holdings';
import type { BoardSources, Reading } from './reading';
import { inOrderOfNeed, scoreOf, type Board, type BoardRow } from './rows';
import { findStanding, findVoid } from './standing';

/** The habits may still be being learned. With `since`, only the changes after that time are read. */
export async function readRows(
  sources: BoardSources,
  learning: Promise<Habits | undefined>,
  since?: number,
): Promise<Board> {
  const { snapshot, git, store, main, branches, releases } = sources;
  const slicer = new TimeSlicer();
  const { changes, allMaintained } = await readChanges(git, main, branches, slicer, since);
  const known: BoardFacts = {
    snapshot,
    mainline: main.name,
    followUps: new FollowUps([]),
    appraisals: new Map(),
    declarations: new Map(),
    superseded: new Set(),
    outdated: new Set(),
  };
  const columns = allMaintained.map(
    (maintained) => new Column(maintained, releases.get(maintained.branch.name), known),
  );
  const reading: Reading = { ...sources, slicer, changes, columns, known };
  await store.readPaths([...changes.map(({ commit }) => commit), ...allMaintained.flatMap(({ own }) => own)]);
  findStanding(reading);
  await findCopied(reading);
  await findVoid(reading);
  const habits = await learning;
  store.useLearnedFacts(changes);
  await appraiseOpenChanges(reading, { habits, answers: readAnswers(snapshot.repository) });
  await Promise.all(columns.map((column) => weighChances(reading, column)));
  await Promise.all(columns.map((column) => findUncopied(reading, column)));
  for (const column of columns) await findPushed(reading, column);
  return {
    branches: branches.map(({ name }) => name).reverse(),
    releases: Object.fromEntries([...releases].map(([branch, { name }]) => [branch, name])),
    rows: await rowsOf(reading),
    isComplete: !since,
  };
}

async function rowsOf({ changes, columns, store, slicer }: Reading): Promise<BoardRow[]> {
  const rows: BoardRow[] = [];
  for (const change of changes) {
    const { commit, members } = change;
    const cells = columns.map((column) => column.cellOf(change)).reverse();
    rows.push({
      commit: commit.oid,
      subject: titleOfRequest(commit, members),
      author: members[0]?.author ?? commit.author,
      time: commit.time,
      request: ownRequest(commit),
      paths: store.pathsOf(commit),
      score: scoreOf(cells),
      cells,
    });
    await slicer.pause();
  }
  return inOrderOfNeed(rows);
}
