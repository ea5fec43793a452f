import type * as vscode from 'vscode';
import { BranchwiseError } from '../../git/errors';
import { planRevertCommit } from '../../operations/revert';
import { planRestoreTopic } from '../../operations/topics/restoreTopic';
import { audit, dismiss, dismissedIds, restoreDismissed, toReport, type Reported } from '../../placement/audit/audit';
import { WHY, type Finding } from '../../placement/audit/finding';
import { RULES } from '../../workflow/policy/policy';
import type { Snapshot } from '../../workflow/snapshot';
import type { App } from '../app';
import { setContext } from '../common/contextKeys';
import { invoke } from '../common/messages';
import { wrap } from '../common/text';
import { prepare, propose } from '../operations/perform';
import type { Session } from '../repositories/openRepository';
import { commitNodes } from '../views/commits';
import type { Node } from '../views/tree';

/** About what fits in a sidebar of the default width. */
const LINE_WIDTH = 28;

async function findingsOf(session: Session, snapshot: Snapshot): Promise<Reported[]> {
  const layout = snapshot.integration.map(({ name, mergesInto }) => [name, mergesInto, snapshot.flow]);
  const key = JSON.stringify([[...snapshot.branches.values()], snapshot.policy, snapshot.refs.tags.size, layout]);
  return toReport(await session.fact('audit', key, () => audit(snapshot)), dismissedIds(snapshot));
}

function findingNode(session: Session, { id, rule, message, commits, mend, lastResort }: Finding): Node {
  const tooltip = `${message}\n\n${WHY[rule]}\n\nThe rule (${rule}): ${RULES[rule]}`;
  return {
    label: message,
    key: id,
    id,
    tooltip,
    icon: 'warning list.warningForeground',
    context: 'finding mendable',
    children: async (limit) => [
      // A tree row cannot wrap, so the text is given line by line.
      ...wrap(`${message} ${WHY[rule]}`, LINE_WIDTH).map((label, i) => ({
        label,
        spoken: i ? 'continued' : `${message} ${WHY[rule]}`,
        tooltip,
        icon: i ? 'blank' : 'info',
      })),
      { label: `${mend.title}…`, icon: 'wrench', click: 'mendFinding', id },
      ...(lastResort
        ? [{ label: `${lastResort.title}…`, icon: 'discard', click: 'mendFinding', id, commit: lastResort.commit }]
        : []),
      { label: 'About this rule', description: rule, icon: 'book', click: 'explainTerm', id },
      ...(await commitNodes(session, commits, limit)),
    ],
  };
}

/** In the title, because a collapsed view hides its description. */
async function showCount({ hub }: App, view: vscode.TreeView<unknown>): Promise<void> {
  const snapshots = hub.sessions.map(({ snapshot }) => snapshot);
  const lists = await Promise.all(
    hub.sessions.map(async (session) => (session.snapshot && !hub.oldGit ? findingsOf(session, session.snapshot) : [])),
  );
  if (hub.sessions.some(({ snapshot }, i) => snapshot !== snapshots[i])) return;
  const total = lists.flat().length;
  view.title = total ? `Audit (${total})` : 'Audit';
}

export function registerAudit(app: App): void {
  const { view } = app.tree('audit', {
    on: 'history',
    roots: async (session) =>
      session.snapshot && !app.hub.oldGit
        ? (await findingsOf(session, session.snapshot)).map((finding) => findingNode(session, finding))
        : [],
  });
  app.own(
    app.hub.onDidChange(() =>
      setContext(
        'hasDismissed',
        app.hub.sessions.some(({ snapshot }) => snapshot && dismissedIds(snapshot).length),
      ),
    ),
  );

  app.whileShown(() => showCount(app, view));

  // A commit is given for the row that reverts it, where that is not the default.
  app.command('mendFinding', async (session, { id, commit: toRevert }) => {
    const snapshot = await prepare(session);
    const finding = (await findingsOf(session, snapshot)).find((each) => each.id === id);
    if (!finding) throw new BranchwiseError('nothing-to-do', 'That finding no longer holds.');
    const { operation, branch, into, commit } = (toRevert && finding.lastResort) || finding.mend;
    if (operation === 'revertCommit') await propose(app, session, () => planRevertCommit(snapshot, commit!, branch!));
    else if (operation === 'restoreTopic')
      await propose(app, session, () => planRestoreTopic(snapshot, branch!, commit!));
    else await invoke(operation, { repository: session.root, branch, into, commit })();
  });
  app.command('dismissFinding', async (session, _target, selection) => {
    const shown = session.snapshot ? await findingsOf(session, session.snapshot) : [];
    for (const { id } of selection)
      if (id) await dismiss(session.git, shown.find((each) => each.id === id)?.ids ?? [id]);
    await session.refresh();
  });
  app.command('restoreFindings', async (session) => {
    await restoreDismissed(session.git);
    await session.refresh();
  });
}
