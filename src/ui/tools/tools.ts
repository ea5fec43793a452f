// Offers the core to the editor's agent. Branchwise itself calls no model.
import * as vscode from 'vscode';
import { badInput } from '../../git/errors';
import { errorJson } from '../../json/error';
import { App } from '../app';
import { OpenRepository } from '../repositories/openRepository';
import { abortTool, continueTool, runTool } from './changing';
import { Input } from './input';
import { withToolsNext } from './next';
import { planTool } from './planning';
import { backportsTool, checkTool, conflictsTool, statusTool } from './reading';
import { asData, HIGHEST_LIMIT, shortened, USUAL_LIMIT } from './result';
import type { Tool, ToolCall } from './tool';

const TOOLS: Record<string, Tool> = {
  branchwise_status: statusTool,
  branchwise_check: checkTool,
  branchwise_backports: backportsTool,
  branchwise_plan: planTool,
  branchwise_conflicts: conflictsTool,
  branchwise_run: runTool,
  branchwise_continue: continueTool,
  branchwise_abort: abortTool,
};

/** Nobody may be there to answer a picker. */
async function repositoryFor({ repositories }: App, root?: string): Promise<OpenRepository> {
  await repositories.opened();
  const roots = repositories.all.map((repo) => repo.root);
  if (root || roots.length < 2) return repositories.choose(root);
  throw badInput('Several repositories are open.', `Set "repository" to one of: ${roots.join(', ')}.`);
}

async function callOf(app: App, fields: object | undefined, token: vscode.CancellationToken): Promise<ToolCall> {
  const [input, abort] = [new Input({ ...fields }), new AbortController()];
  if (token.isCancellationRequested) abort.abort();
  token.onCancellationRequested(() => abort.abort());
  return { input, repo: await repositoryFor(app, input.text('repository')), signal: abort.signal };
}

/** The fence is longer than any run of backticks in the text, so that nothing in it becomes Markdown. */
function asCodeBlock(text: string): vscode.MarkdownString {
  const longest = Math.max(2, ...(text.match(/`+/g) ?? []).map(({ length }) => length));
  const fence = '`'.repeat(longest + 1);
  return new vscode.MarkdownString(`${fence}text\n${text}\n${fence}`);
}

function asLanguageModelTool(app: App, tool: Tool): vscode.LanguageModelTool<object> {
  /** The inputs for which the user was not asked, as the tool was going to refuse. They must not work after all. */
  const refusals = new Map<string, unknown>();
  return {
    async prepareInvocation({ input }, token) {
      const prepared = { invocationMessage: tool.doing };
      if (!tool.consent) return prepared;
      try {
        const { title, plan } = await tool.consent(await callOf(app, input, token));
        refusals.delete(JSON.stringify(input));
        return { ...prepared, confirmationMessages: { title, message: asCodeBlock(plan) } };
      } catch (error) {
        refusals.set(JSON.stringify(input), error);
        return prepared;
      }
    },
    async invoke({ input }, token) {
      const page = { limit: USUAL_LIMIT, offset: 0, paged: tool.paged ?? [], isFinal: !!tool.consent };
      try {
        if (refusals.has(JSON.stringify(input))) throw refusals.get(JSON.stringify(input));
        const call = await callOf(app, input, token);
        page.limit = Math.min(call.input.count('limit') || USUAL_LIMIT, HIGHEST_LIMIT);
        page.offset = call.input.count('offset') ?? 0;
        return asData(shortened(await tool.run(call), page));
      } catch (error) {
        app.log.caught(error);
        return asData(shortened(withToolsNext(errorJson(error)), page));
      }
    },
  };
}

export function registerTools(app: App): void {
  for (const [name, tool] of Object.entries(TOOLS))
    app.own(vscode.lm.registerTool(name, asLanguageModelTool(app, tool)));
}
