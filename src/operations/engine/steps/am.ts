// Applies a series of mailed patches.
import { cleanUp, writeCommit } from '../../../git/commit';
import type { Config } from '../../../git/config';
import type { Oid } from '../../../git/git';
import { mailField, patchedPaths, splitMails, writeMaildir, type Mail } from '../../../git/mail';
import { withoutDroppedChanges } from '../../../git/mergeDrivers';
import { mergerFor } from '../../../git/merger';
import { continueAction } from '../../../git/sequencer';
import { authoredMails, storedMails } from '../../../git/series';
import type { GitResult } from '../../../git/simpleGit';
import { loadTree, unmergedPaths, withTemporaryIndex, writeTree } from '../../../git/staging';
import { readStateFile } from '../../../git/state';
import { gitDirOf } from '../../../git/worktrees';
import type { Incoming } from '../../../uncommitted/obstacles';
import { withTemporaryFolder } from '../../../util/files';
import type { AmStep } from '../../plan/plan';
import { runGit, type Attempt, type StepCheckout } from '../branchKind';
import { branchStep } from '../branchStep';
import type { StepContext } from '../operation';

export const AM_HOOKS = ['applypatch-msg', 'pre-applypatch', 'post-applypatch'];

export const amArguments = (mailboxes: string[]): string[] => [
  'am',
  '-3',
  '--keep',
  '--keep-cr',
  '--patch-format=mbox',
  ...mailboxes,
];

export function amSetting(config: Config): string | undefined {
  return ['warn', 'nowarn', undefined].includes(config.get('apply.whitespace')) ? undefined : 'apply.whitespace';
}

async function attemptAm(context: StepContext, { mailboxes }: AmStep, tip: Oid): Promise<Attempt> {
  const { git, config } = context;
  const merger = mergerFor(context, 'rebase');
  let setting = amSetting(config);
  const mails = await splitMails(git, mailboxes, true);
  const applied: { mail: Mail; tree: Oid }[] = [];
  const conflicts = await withTemporaryIndex(git, false, async (temporary) => {
    await loadTree(temporary, tip);
    let before = await writeTree(temporary);
    for (const mail of mails) {
      const result = await merger.apply(temporary, mail.patch);
      setting ??= result.setting;
      if (result.complaint) {
        const unmerged = await unmergedPaths(temporary);
        return unmerged.length ? unmerged : [`“${mailField(mail, 'Subject')}”`];
      }
      const tree = await writeTree(temporary);
      // Git passes over a patch that has been applied already.
      if (tree !== before) applied.push({ mail, tree });
      before = tree;
    }
    return [];
  });

  const passing = async (): Promise<Incoming[]> => {
    const paths: string[] = [];
    for (const { patch } of mails) paths.push(...(await patchedPaths(git, patch)));
    return paths.map((path) => ({ path, mode: '100644' }));
  };
  const commit = async (): Promise<Oid> => {
    let head = tip;
    for (const { mail, tree } of applied) {
      const author = {
        name: mailField(mail, 'Author'),
        email: mailField(mail, 'Email'),
        date: mailField(mail, 'Date'),
      };
      const message = await cleanUp(git, `${mailField(mail, 'Subject')}\n\n${mail.message.toString()}`);
      head = await writeCommit(git, config, { tree, parents: [head], author, message });
    }
    return head;
  };
  return {
    tree: applied.at(-1)?.tree ?? tip,
    conflicts,
    hooks: AM_HOOKS,
    setting,
    passing,
    commit,
  };
}

/** After applypatch-msg has refused, git can only skip that patch. So the rest of the series is started anew. */
async function restart(checkout: StepCheckout): Promise<GitResult> {
  const gitDir = await gitDirOf(checkout.git);
  const mails = await storedMails(gitDir, Number(readStateFile(gitDir, 'rebase-apply/next')));
  return withTemporaryFolder(async (folder) => {
    await writeMaildir(folder, mails);
    await runGit(checkout, ['am', '--quit']);
    return runGit(checkout, amArguments([folder]));
  });
}

export const am = branchStep<AmStep>({
  action: 'am',
  isSeries: true,
  async series(git, { mailboxes }, start) {
    const members = authoredMails(await splitMails(git, mailboxes, true));
    return { start, count: members.length, members: async () => members };
  },
  withDrivers: withoutDroppedChanges,
  attempt: attemptAm,
  start: (checkout, step) => runGit(checkout, amArguments(step.mailboxes)),
  continue: (checkout) =>
    checkout.running.refusedBy === 'applypatch-msg' ? restart(checkout) : continueAction(checkout.git, 'am'),
});
