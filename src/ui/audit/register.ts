import { BranchwiseError } from '../../git/errors';
import { planRestoreTopic } from '../../operations/cycle/restoreTopic';
import { planRevertCommit } from '../../operations/cycle/revert';
import { audit, dismiss, dismissedIds, restoreDismissed } from '../../placement/audit';
import { RULES } from '../../workflow/policy';
import { WHY, type Finding } from '../../workflow/rules/finding';
import type { Snapshot } from '../../workflow/snapshot';
import type { App } from '../app';
import { invoke } from '../common/messages';
import { wrap } from '../common/text';
import type { Node } from '../common/tree';
import { prepare, propose } from '../operations/perform';
import type { Session } from '../repositories/session';
import { setContext } from '../repositories/settings';
import { commitNodes } from '../sidebar/commits';

/** About what fits in a sidebar of the default width. */
const LINE_WIDTH = 34;

async function findingsOf(session: Session, snapshot: Snapshot): Promise<Finding[]> {
  const key = JSON.stringify([[...snapshot.branches.values()], snapshot.policy, snapshot.refs.tags.size]);
  const dismissed = dismissedIds(snapshot);
  return (await session.fact('audit', key, () => audit(snapshot))).filter(({ id }) => !dismissed.includes(id));
}

function findingNode(session: Session, { id, rule, message, commits, mend }: Finding): Node {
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
        tooltip,
        icon: i ? 'blank' : 'info',
      })),
      { label: `${mend.title}…`, icon: 'wrench', click: 'mendFinding', id },
      { label: 'About this rule', description: rule, icon: 'book', click: 'explainTerm', id },
      ...(await commitNodes(session, commits, limit)),
    ],
  };
}

export function registerAudit(app: App): void {
  // The editor asks for the nodes only while the view is open, so a closed view costs nothing.
  app.tree('audit', {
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

  app.command('mendFinding', async (session, { id }) => {
    const snapshot = await prepare(session);
    const finding = (await findingsOf(session, snapshot)).find((each) => each.id === id);
    if (!finding) throw new BranchwiseError('nothing-to-do', 'That finding no longer holds.');
    const { operation, branch, into, commit } = finding.mend;
    if (operation === 'revertCommit') await propose(app, session, () => planRevertCommit(snapshot, commit!, branch!));
    else if (operation === 'restoreTopic')
      await propose(app, session, () => planRestoreTopic(snapshot, branch!, commit!));
    else await invoke(operation, { repository: session.root, branch, into, commit })();
  });
  app.command('dismissFinding', async (session, _target, selection) => {
    for (const { id } of selection) if (id) await dismiss(session.git, id);
    await session.refresh();
  });
  app.command('restoreFindings', async (session) => {
    await restoreDismissed(session.git);
    await session.refresh();
  });
}
