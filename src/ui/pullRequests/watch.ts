// Keeps what the sidebar and the board know of the forge up to date, in the background and only while they are on show.
import * as vscode from 'vscode';
import { reportCaught } from '../../git/caught';
import { readKnownRequests } from '../../operations/pullRequests/readKnown';
import type { Board } from '../../placement/backports/rows';
import { BackgroundJob } from '../../util/backgroundJob';
import { perObject } from '../../util/memoryCache';
import type { App } from '../app';
import { onBoardChange, wholeBoardOf } from '../backports/source';
import type { OpenRepository } from '../repositories/openRepository';

/** With no sign of news in the repository, the forge is asked at most this often. */
const FRESH_FOR_MS = 60_000;
const LOOK_EVERY_MS = 3 * FRESH_FOR_MS;

interface LastLook {
  time: number;
  /** The remote-tracking branches, which move when a request is pushed or merged. */
  refs: string;
  board?: Board;
}

const lastLooks = new WeakMap<OpenRepository, LastLook>();
const emitter = new vscode.EventEmitter<OpenRepository>();
export const onRequestsChange = emitter.event;

async function look(repo: OpenRepository): Promise<void> {
  const { snapshot } = repo;
  if (!snapshot) return;
  const now = { time: Date.now(), refs: JSON.stringify([...snapshot.refs.remote]), board: wholeBoardOf(repo) };
  const last = lastLooks.get(repo);
  if (last && last.refs === now.refs && last.board === now.board && now.time - last.time < FRESH_FOR_MS) return;
  lastLooks.set(repo, now);
  const { connector } = await repo.connected(snapshot);
  const known = connector && (await readKnownRequests(snapshot, connector, now.board));
  if (JSON.stringify(known) === JSON.stringify(repo.requests)) return;
  repo.requests = known;
  emitter.fire(repo);
}

const jobOf = perObject((repo: OpenRepository) => new BackgroundJob(() => look(repo).catch(reportCaught)));

export function lookAtRequests(repo: OpenRepository): void {
  if (!repo.tokens.isEmpty || repo.requests) jobOf(repo).request();
}

/** For when something has certainly changed there. */
export function lookAtRequestsAnew(repo: OpenRepository): void {
  lastLooks.delete(repo);
  lookAtRequests(repo);
}

export function watchRequests(app: App): void {
  const { repositories, trees } = app;
  const lookIfShown = app.whileShown(() => repositories.all.forEach(lookAtRequests));
  const timer = setInterval(() => vscode.window.state.focused && lookIfShown(), LOOK_EVERY_MS);
  app.own(
    { dispose: () => clearInterval(timer) },
    vscode.window.onDidChangeWindowState(({ focused }) => focused && lookIfShown()),
    app.tokens.onDidChange(() => repositories.all.forEach(lookAtRequestsAnew)),
    onBoardChange(lookAtRequests),
    onRequestsChange(() => ['branches', 'topics', 'fork'].forEach((name) => trees.get(name)?.redraw())),
  );
}
