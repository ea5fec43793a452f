import { BranchwiseError } from '../../git/errors';
import { backportBranches } from '../../placement/backports/board';
import { decline } from '../../placement/backports/declined';
import type { App } from '../app';
import { setContext } from '../common/contextKeys';
import type { Session } from '../repositories/openRepository';
import { BoardPanel } from './panel';
import { onBoardChange } from './source';

export function registerBackports(app: App): void {
  const { hub } = app;
  const panels = new Map<Session, BoardPanel>();
  const draw = (session: Session): void => void app.guard(() => panels.get(session)?.draw());
  app.own(
    { dispose: () => panels.forEach((panel) => panel.dispose()) },
    hub.onDidChange(({ session, kind }) => {
      for (const [shown, panel] of panels) if (!hub.sessions.includes(shown)) panel.dispose();
      if (kind !== 'history') return;
      setContext(
        'takesBackports',
        hub.sessions.some(({ snapshot }) => snapshot && backportBranches(snapshot).length),
      );
      if (session) draw(session);
    }),
    onBoardChange((session) => {
      draw(session);
      app.trees.get('branches')?.redraw();
    }),
  );

  app.command('showBackports', async (session, { branch }) => {
    if (!backportBranches(session.snapshot ?? (await session.fresh())).length)
      throw new BranchwiseError('nothing-to-do', 'No maintained branch takes backports here.');
    const open = panels.get(session);
    if (open) return open.reveal(branch);
    const board = new BoardPanel(app, session, branch);
    panels.set(session, board);
    board.panel.onDidDispose(() => panels.delete(session));
  });

  app.command('declineBackport', async (session, _target, selection) => {
    const declines = selection.flatMap(({ into, commit }) => (into && commit ? { branch: into, commit } : []));
    if (!declines.length)
      throw new BranchwiseError('bad-input', 'No backport is selected.', 'Decline one in the sidebar or the board.');
    await decline(session.git, declines);
    await session.refresh();
  });
}
