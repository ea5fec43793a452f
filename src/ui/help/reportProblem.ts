// Gathers what a bug report needs. It sends nothing, and must work when little else does.
import { arch, homedir, platform, release } from 'node:os';
import * as vscode from 'vscode';
import { explain } from '../../git/errors';
import { Git } from '../../git/git';
import { withoutSecrets } from '../../util/secrets';
import { count, listed } from '../../util/words';
import type { BranchStatus } from '../../workflow/snapshot';
import type { App } from '../app';
import { inform } from '../common/messages';
import type { OpenRepository } from '../repositories/openRepository';

const section = (title: string, lines: string[]): string[] => (lines.length ? ['', `== ${title}`, ...lines] : []);

async function versions({ context, repositories }: App): Promise<string[]> {
  const { api, gitOptions, availability } = repositories;
  const git = api ? await new Git(homedir(), gitOptions).line(['version']).catch(explain) : 'Git is not in use';
  const { appName, remoteName } = vscode.env;
  return [
    `Branchwise ${context.extension.packageJSON.version} (${availability})`,
    `${appName} ${vscode.version}${remoteName ? ', remote' : ''}`,
    git,
    `Node ${process.versions.node} on ${platform()} ${release()} ${arch()}`,
  ];
}

function describeBranch({ name, role, retired, mergesInto, reasons }: BranchStatus): string {
  const merges = mergesInto.length ? `, merges into ${listed(mergesInto)}` : '';
  return `  ${name}: ${retired ? 'retired' : role}${merges} (${reasons.join('; ')})`;
}

function describeLayout({ snapshot, problem, operation }: OpenRepository): string[] {
  if (!snapshot) return [problem ?? 'It has not been read yet.'];
  const { flow, flowReason, integration, topics, refs, remotes, shallow, policy } = snapshot;
  return [
    `Flow: ${flow} (${flowReason})`,
    'Integration branches, oldest first:',
    ...integration.map(describeBranch),
    `On ${refs.head.branch ?? 'a detached HEAD'}, with ${count(topics.length, 'topic')} and ${count(remotes.length, 'remote')}${shallow ? ', in a shallow clone' : ''}`,
    `Policy: ${JSON.stringify(policy)}`,
    ...(operation ? [`Not finished: ${operation.plan.title} (${operation.status} at step ${operation.next + 1})`] : []),
  ];
}

export async function reportProblem(app: App): Promise<void> {
  const { log, repositories, documents } = app;
  const lines = [
    'What I did, what I expected, and what happened instead:',
    '',
    ...section('Versions', await versions(app)),
    ...repositories.all.flatMap((repo) => section(`Layout of ${repo.name}`, describeLayout(repo))),
    ...section('Unexpected errors', log.unexpected),
    ...section('Other errors', log.expected),
    ...section('Recent log', log.recent),
  ];
  const draft = await documents.draft(withoutSecrets(`${lines.join('\n')}\n`, homedir()));
  void inform(
    'Nothing has been sent. Tokens, passwords and mail addresses are taken out where they can be recognised. Branch names, paths and commit messages are not, so read the report before you share it.',
    { 'Copy the Report': () => vscode.env.clipboard.writeText(draft.getText()) },
  );
}
