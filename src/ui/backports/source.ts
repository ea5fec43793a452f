// Keeps one board for each repository, for the panel, the sidebar and the flow map alike.
import * as vscode from 'vscode';
import { boardKey, readBoard, withDecisions } from '../../placement/backports/board';
import type { Board } from '../../placement/backports/rows';
import type { Snapshot } from '../../workflow/snapshot';
import type { OpenRepository } from '../repositories/openRepository';

interface BoardRequest {
  key: string;
  abort: AbortController;
  /** Resolves with the first rows. */
  first: Promise<Board>;
  complete?: Board;
}

const readings = new WeakMap<OpenRepository, BoardRequest>();
const emitter = new vscode.EventEmitter<OpenRepository>();
/** Fires when a board has become complete. */
export const onBoardChange = emitter.event;

/** As the history alone gives it. Missing until something has asked for it, and it has been read. */
export const wholeBoardOf = (repo: OpenRepository): Board | undefined => readings.get(repo)?.complete;

/** The first rows as soon as there are any, and the whole board from when `onBoardChange` has fired. */
export async function boardOf(repo: OpenRepository, snapshot: Snapshot): Promise<Board> {
  const key = boardKey(snapshot);
  let reading = readings.get(repo);
  if (reading?.key !== key) {
    reading?.abort.abort();
    // With a complete board on show, a short one in between would only flicker.
    reading = startReading(repo, snapshot, key, !reading?.complete);
    readings.set(repo, reading);
  }
  try {
    return withDecisions(reading.complete ?? (await reading.first), snapshot, repo.requests);
  } catch (error) {
    if (reading.abort.signal.aborted) return boardOf(repo, repo.snapshot ?? snapshot);
    readings.delete(repo);
    throw error;
  }
}

function startReading(repo: OpenRepository, snapshot: Snapshot, key: string, wantsFirstRows: boolean): BoardRequest {
  const abort = new AbortController();
  let showFirst: (board: Board) => void = () => undefined;
  const early = new Promise<Board>((resolve) => {
    showFirst = resolve;
  });
  const whole = readBoard(snapshot, repo.git.with({ signal: abort.signal }), {
    onFirstRows: wantsFirstRows ? showFirst : undefined,
  });
  const reading: BoardRequest = { key, abort, first: Promise.race([early, whole]) };
  whole.then(
    (board) => {
      reading.complete = board;
      if (board.branches.length) emitter.fire(repo);
    },
    () => {
      // The next look gets the error in place of the first rows.
      reading.first = whole;
    },
  );
  return reading;
}
