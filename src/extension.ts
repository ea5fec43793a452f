import type { ExtensionContext } from 'vscode';
import { App } from './ui/app';
import { registerAudit } from './ui/audit/audit';
import { registerBackports } from './ui/backports/boards';
import { registerCycle } from './ui/commits/register';
import { registerConflicts } from './ui/conflicts/resolve';
import { registerFlowMap } from './ui/flowMap/panel';
import { registerHelp } from './ui/help/explainTerm';
import { registerExchange } from './ui/operations/exchange';
import { registerOperations } from './ui/operations/undo';
import { registerPolicy } from './ui/policy/policy';
import { registerPullRequests } from './ui/pullRequests/requests';
import { registerRecovery } from './ui/recovery/recover';
import { registerSidebar } from './ui/sidebar/sidebar';
import { registerWarning } from './ui/warning/warnings';

/** What it returns is for the test suite, and is no public API. */
export function activate(context: ExtensionContext): App {
  const app = new App(context);
  registerSidebar(app);
  registerPolicy(app);
  registerWarning(app);
  registerOperations(app);
  registerPullRequests(app);
  registerConflicts(app);
  registerAudit(app);
  registerFlowMap(app);
  registerBackports(app);
  registerCycle(app);
  registerExchange(app);
  registerRecovery(app);
  registerHelp(app);
  app.hub.startSoon();
  return app;
}
