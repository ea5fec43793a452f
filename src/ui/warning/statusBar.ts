import * as vscode from 'vscode';
import { NOT_DOWNLOADED } from '../../git/errors';
import { shortOid } from '../../git/refs';
import { noIcons } from '../common/text';
import type { OpenRepository } from '../repositories/openRepository';
import { reviewAction, type FixAction, type ShownVerdict } from './actions';

export function warningText({ examined, verdict, repo, commit }: ShownVerdict): string {
  if (examined.importBranch) return 'Import branch: do not commit here';
  if (examined.base?.isRetired) return `${examined.base.branch} is no longer maintained`;
  const noun = verdict.intent.kind === 'fix' ? 'Fix' : 'Change';
  const what = commit ? `Unpushed ${noun.toLowerCase()} ${shortOid(commit)}` : noun;
  return `${what} ${repo.snapshot?.flow === 'backport' ? 'needs a backport to' : 'belongs on'} ${verdict.belongsOn}`;
}

function hintText({ examined, verdict }: ShownVerdict): string | undefined {
  if (verdict.reach && verdict.isHint) return `${verdict.reach} has this code too`;
  const unjudged = examined.change?.unjudged;
  if (unjudged && unjudged !== NOT_DOWNLOADED) return 'too large to judge';
  const isUnknown = unjudged || examined.presence.some(({ state }) => state === 'unknown');
  return isUnknown ? 'cannot judge in a partial clone' : undefined;
}

export class StatusBar implements vscode.Disposable {
  private readonly item = vscode.window.createStatusBarItem('branchwise.placement', vscode.StatusBarAlignment.Left, 0);
  private shownCommand?: string;

  constructor() {
    this.item.name = 'Branchwise: Where This Change Belongs';
  }

  /** Shows the way to an open pull request, or else the first warning, or else the first status's hint. */
  show(statuses: ShownVerdict[], namesRepository: boolean): void {
    const inReview = statuses.find(({ repo, commit }) => repo.topicInReview && !commit);
    const review = inReview && reviewAction(inReview.repo);
    const named = ({ name }: OpenRepository, text: string): string => (namesRepository ? `${name}: ${text}` : text);
    if (review) {
      const tooltip = `Your change is in the same files as ${review.target.branch}, which is pushed and not merged yet.`;
      return this.draw('repo-push', named(inReview.repo, review.title), tooltip, review);
    }
    const status = statuses.find(({ verdict }) => verdict.belongsOn) ?? statuses[0];
    const said = status && (status.verdict.belongsOn ? warningText(status) : hintText(status));
    if (!status || !said) return this.item.hide();
    const { repo, verdict, commit } = status;
    const tooltip = [verdict.summary, ...verdict.reachReasons, ...verdict.habitReasons].join(' ');
    const why = { title: 'Why?', command: 'why', target: { repository: repo.root, commit } } as const;
    this.draw(verdict.belongsOn ? 'warning' : 'git-branch', named(repo, said), tooltip, why);
  }

  private draw(
    icon: string,
    text: string,
    tooltip: string,
    click: Pick<FixAction, 'title' | 'command' | 'target'>,
  ): void {
    const { item } = this;
    item.text = `$(${icon}) ${noIcons(text)}`;
    item.backgroundColor = icon === 'warning' ? new vscode.ThemeColor('statusBarItem.warningBackground') : undefined;
    item.tooltip = tooltip;
    item.accessibilityInformation = { label: `Branchwise: ${text}`, role: 'button' };
    const { title, command, target } = click;
    // The editor drops a click that is on its way when the command is replaced.
    const key = JSON.stringify([command, target]);
    if (key !== this.shownCommand) item.command = { title, command: `branchwise.${command}`, arguments: [target] };
    this.shownCommand = key;
    item.show();
  }

  dispose(): void {
    this.item.dispose();
  }
}
