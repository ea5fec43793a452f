import type { ExtensionContext } from 'vscode';
import { App } from './ui/app';
import { registerConflicts } from './ui/conflicts/register';
import { registerOperations } from './ui/operations/register';
import { registerPolicy } from './ui/policy/register';
import { registerSidebar } from './ui/sidebar/register';
import { registerWarning } from './ui/warning/register';

/** What it returns is for the test suite, and is no public API. */
export function activate(context: ExtensionContext): App {
  const app = new App(context);
  registerSidebar(app);
  registerPolicy(app);
  registerWarning(app);
  registerOperations(app);
  registerConflicts(app);
  app.hub.startSoon();
  return app;
}
