import * as vscode from 'vscode';
import { NOT_DOWNLOADED } from '../../git/errors';
import { shortOid } from '../../git/refs';
import type { Target } from '../common/target';
import { noIcons } from '../common/text';
import type { ShownVerdict } from './actions';

export function warningText({ examined, verdict, repo, commit }: ShownVerdict): string {
  if (examined.importBranch) return 'Import branch: do not commit here';
  if (examined.base?.isRetired) return `${examined.base.branch} is no longer maintained`;
  const noun = verdict.intent.kind === 'fix' ? 'Fix' : 'Change';
  const what = commit ? `Unpushed ${noun.toLowerCase()} ${shortOid(commit)}` : noun;
  return `${what} ${repo.snapshot?.flow === 'backport' ? 'needs a backport to' : 'belongs on'} ${verdict.belongsOn}`;
}

function hintText({ examined, verdict }: ShownVerdict): string | undefined {
  if (verdict.reach && verdict.isHint) return `applies back to ${verdict.reach}`;
  const unjudged = examined.change?.unjudged;
  if (unjudged && unjudged !== NOT_DOWNLOADED) return 'too large to judge';
  const isUnknown = unjudged || examined.presence.some(({ state }) => state === 'unknown');
  return isUnknown ? 'cannot judge in a partial clone' : undefined;
}

export class StatusBar implements vscode.Disposable {
  private readonly item = vscode.window.createStatusBarItem('branchwise.placement', vscode.StatusBarAlignment.Left, 0);
  private target?: Target;

  constructor() {
    this.item.name = 'Branchwise: Where This Change Belongs';
  }

  /** Shows the first warning, or else the first status's hint. */
  show(statuses: ShownVerdict[], namesRepository: boolean): void {
    const { item } = this;
    const status = statuses.find(({ verdict }) => verdict.belongsOn) ?? statuses[0];
    const said = status && (status.verdict.belongsOn ? warningText(status) : hintText(status));
    if (!status || !said) return item.hide();
    const { repo, verdict, commit } = status;
    const text = namesRepository ? `${repo.name}: ${said}` : said;
    item.text = `$(${verdict.belongsOn ? 'warning' : 'git-branch'}) ${noIcons(text)}`;
    item.backgroundColor = verdict.belongsOn ? new vscode.ThemeColor('statusBarItem.warningBackground') : undefined;
    item.tooltip = [verdict.summary, ...verdict.reachReasons, ...verdict.habitReasons].join(' ');
    item.accessibilityInformation = { label: `Branchwise: ${text}`, role: 'button' };
    // The editor drops a click that is on its way when the command is replaced.
    if (this.target?.repository !== repo.root || this.target.commit !== commit) {
      this.target = { repository: repo.root, commit };
      item.command = { title: 'Why?', command: 'branchwise.why', arguments: [this.target] };
    }
    item.show();
  }

  dispose(): void {
    this.item.dispose();
  }
}
