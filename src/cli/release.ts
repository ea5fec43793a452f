import { readFile } from 'node:fs/promises';
import { badInput, nothingToDo } from '../git/errors';
import { shortOid, shortRef } from '../git/refs';
import { runInShell } from '../git/shell';
import type { Plan } from '../operations/plan/plan';
import { requirePushRemote } from '../operations/pushes/destination';
import { offerNotes } from '../operations/releases/notesFile';
import { planMaintenanceRelease } from '../operations/releases/patchRelease';
import { describeRegret, readRegrets, type Regret } from '../operations/releases/readiness';
import type { ReleaseOptions } from '../operations/releases/release';
import { previousRelease, suggestVersion, tagFor } from '../operations/releases/versions';
import { shellWord } from '../util/shellWord';
import { MANY } from '../util/words';
import { requireIntegrationBranch, type Snapshot } from '../workflow/snapshot';
import { parse, usageError } from './arguments';
import { canAsk, perform } from './perform';
import { readForPlan } from './readForPlan';
import { readSnapshot } from './repository';
import { progress, wantsJson, type ExitCode } from './terminal';

async function readNotes(path: string): Promise<string> {
  return readFile(path, 'utf8').catch(() => {
    throw badInput(`The notes in ${path} cannot be read.`, 'Check the path.');
  });
}

/** In the editor that git would open for a commit's message. */
async function editNotes({ repository }: Snapshot, tag: string, draft: string): Promise<string> {
  const path = await offerNotes(repository, tag, draft);
  // The shell asks git, since Branchwise's own calls run with no editor.
  const command = `notes=${shellWord(path)}; eval "$(git var GIT_EDITOR)" '"$notes"'`;
  if (await runInShell(command, repository.root, wantsJson())) return readNotes(path);
  throw badInput('The editor failed, so nothing was changed.', 'Set core.editor, or give the notes with --notes.');
}

function remedyFor({ commit, url, topic, from }: Regret, branch: string): string {
  if (commit) return `Run: git branchwise pick-down ${shortOid(commit)} --to ${shellWord(branch)}`;
  if (from) return `Run: git branchwise merge-up --from ${shellWord(from)}`;
  return `See ${url ?? topic}`;
}

function withAdvice(snapshot: Snapshot, plan: Plan, branch: string, regrets: Regret[]): Plan {
  const listed = regrets.slice(0, MANY).map((regret) => `${describeRegret(regret)} ${remedyFor(regret, branch)}`);
  const more =
    regrets.length > MANY ? [`${regrets.length - MANY} more are on the board: git branchwise backports`] : [];
  const refs = snapshot.config.remotes.length ? plan.thenPush : undefined;
  const push = refs && [requirePushRemote(snapshot, branch), ...refs.map(shortRef)].map(shellWord).join(' ');
  return {
    ...plan,
    warnings: [...listed, ...more, ...plan.warnings],
    afterwards: push ? `To publish it: git push --atomic ${push}` : plan.afterwards,
  };
}

export async function release(args: string[]): Promise<ExitCode> {
  const { values } = parse('release', args);
  if (!values.branch) throw usageError('Name the branch to release with --branch.');
  if (values.draft && !values.push) throw usageError('--draft goes with --push.');
  const snapshot = await readForPlan(readSnapshot, values, true, !values['dry-run']);
  const branch = requireIntegrationBranch(snapshot, values.branch);
  const tag = values.version
    ? tagFor(snapshot, branch, values.version)
    : suggestVersion(snapshot, branch, 'maintenance');
  const { push, draft, pause, 'pull-request': byRequest, 'no-sign': unsigned } = values;
  const notes = values.notes === undefined ? undefined : await readNotes(values.notes);
  const options: ReleaseOptions = { branch: branch.name, tag, notes, push, draft, pause, byRequest, unsigned };
  return perform(snapshot.repository, values, async () => {
    let plan = await planMaintenanceRelease(snapshot, options);
    const { isEmpty, notesGoTo = [], draft: text = '' } = plan.release ?? {};
    const last = previousRelease(snapshot, branch)?.name;
    if (isEmpty && last && !values.version)
      throw nothingToDo(
        `${branch.name} has had no change since ${last}.`,
        'To release it all the same, give --version.',
      );
    progress('Looking for what the release lacks');
    const regrets = await readRegrets(snapshot, branch);
    if (notes === undefined && canAsk(values) && (notesGoTo.length || draft))
      plan = await planMaintenanceRelease(snapshot, { ...options, notes: await editNotes(snapshot, tag, text) });
    return withAdvice(snapshot, plan, branch.name, regrets);
  });
}
