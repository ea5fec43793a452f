import * as vscode from 'vscode';
import { App } from './ui/app';
import { registerAudit } from './ui/audit/view';
import { Boards } from './ui/backports/boards';
import { registerCommands } from './ui/commands';
import { commitHovers } from './ui/commits/hover';
import { contexts } from './ui/common/contextKeys';
import { prompts } from './ui/common/prompts';
import { registerConflicts } from './ui/conflicts/view';
import { FlowMaps } from './ui/flowMap/panel';
import { registerFork } from './ui/fork/view';
import { resumeWalkthrough } from './ui/help/demo';
import { registerHook } from './ui/help/hook';
import { registerOperations } from './ui/operations/views';
import { registerPolicy } from './ui/policy/policyFile';
import { registerPullRequests } from './ui/pullRequests/requests';
import { registerBisect } from './ui/recovery/bisect';
import { followRepositoryKeys } from './ui/repositoryKeys';
import { registerSidebar } from './ui/sidebar/sidebar';
import { registerTools } from './ui/tools/tools';
import { MESSAGE_LANGUAGES } from './ui/warning/messageDocuments';
import { Warnings } from './ui/warning/warnings';

/** What it returns is for the test suite, and is no public API. */
export function activate(context: vscode.ExtensionContext): {
  app: App;
  prompts: typeof prompts;
  contexts: typeof contexts;
} {
  const app = new App(context);
  app.own(followRepositoryKeys(app));
  registerSidebar(app);
  registerPolicy(app);
  const warnings = new Warnings(app);
  registerOperations(app);
  registerPullRequests(app);
  registerConflicts(app);
  registerAudit(app);
  const flowMaps = new FlowMaps(app);
  const boards = new Boards(app);
  registerFork(app);
  registerBisect(app);
  registerHook(app);
  registerTools(app);
  registerCommands(app, { warnings, boards, flowMaps });
  app.own(vscode.languages.registerHoverProvider(MESSAGE_LANGUAGES, commitHovers(app.repositories)));
  void app.guard(() => resumeWalkthrough(app));
  app.repositories.startSoon();
  return { app, prompts, contexts };
}
