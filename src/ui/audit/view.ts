import type * as vscode from 'vscode';
import type { Finding } from '../../placement/audit/finding';
import { RULES } from '../../placement/audit/rules';
import type { App } from '../app';
import { setContext } from '../common/contextKeys';
import { wrap } from '../common/text';
import type { OpenRepository } from '../repositories/openRepository';
import { commitNodes } from '../views/commits';
import type { TreeNode } from '../views/tree';
import { findingsOf } from './findings';

/** About what fits in a sidebar of the default width. */
const LINE_WIDTH = 28;

function findingNode(repo: OpenRepository, { id, rule, message, commits, remedy, lastResort }: Finding): TreeNode {
  const tooltip = `${message}\n\n${RULES[rule].why}\n\nThe rule (${rule}): ${RULES[rule].statement}`;
  return {
    label: message,
    key: id,
    id,
    tooltip,
    icon: 'warning list.warningForeground',
    context: 'finding mendable',
    children: async (limit) => [
      // A tree row cannot wrap, so the text is given line by line.
      ...wrap(`${message} ${RULES[rule].why}`, LINE_WIDTH).map((label, i) => ({
        label,
        spoken: i ? 'continued' : `${message} ${RULES[rule].why}`,
        tooltip,
        icon: i ? 'blank' : 'info',
      })),
      { label: `${remedy.title}…`, icon: 'wrench', click: 'mendFinding', id },
      ...(lastResort
        ? [
            {
              label: `${lastResort.title}…`,
              icon: 'discard',
              click: 'mendFinding' as const,
              id,
              commit: lastResort.commit,
            },
          ]
        : []),
      { label: 'About this rule', description: rule, icon: 'book', click: 'explainTerm', id },
      ...(await commitNodes(repo, commits, limit)),
    ],
  };
}

/** In the title, because a collapsed view hides its description. */
async function showCount({ repositories }: App, view: vscode.TreeView<unknown>): Promise<void> {
  const snapshots = repositories.all.map(({ snapshot }) => snapshot);
  const lists = await Promise.all(
    repositories.all.map(async (repo) =>
      repo.snapshot && !repositories.oldGit ? findingsOf(repo, repo.snapshot) : [],
    ),
  );
  if (repositories.all.some(({ snapshot }, i) => snapshot !== snapshots[i])) return;
  const total = lists.flat().length;
  setContext('hasFindings', total > 0);
  view.title = total ? `Audit (${total})` : 'Audit';
}

export function registerAudit(app: App): void {
  const { view } = app.tree('audit', {
    on: 'history',
    roots: async (repo) =>
      repo.snapshot && !app.repositories.oldGit
        ? (await findingsOf(repo, repo.snapshot)).map((finding) => findingNode(repo, finding))
        : [],
  });
  app.whileShown(() => showCount(app, view));
}
