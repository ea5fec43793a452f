// A rebase opens an editor for the commit that waits, and for each reword and squash. This stands in for that editor.
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { readConfig, withSettings } from './config';
import type { Git } from './git';
import { decoded, encoded, preparedBytes } from './preparedMessage';
import type { GitResult } from './simpleGit';
import { readStateFile } from './state';
import { hasStagedChanges } from './status';
import { gitDirOf } from './worktrees';

const STATE = 'rebase-merge';
/** It accepts the message of one step. At any other it keeps what it was shown and fails, so the rebase stops there. */
const EDITOR =
  'f() { n=$(cat "$BRANCHWISE_REBASE/msgnum"); test "$n" = "$BRANCHWISE_STEP" || { cp "$1" "$BRANCHWISE_REBASE/branchwise-message-$n"; false; }; }; f';
const EDITS_MESSAGE = /^(reword|r|squash|s|(fixup|f|merge|m) -c) /;

interface RebaseStop {
  gitDir: string;
  step: string;
  /** Git will make a commit before it goes on. */
  isWaiting: boolean;
  /** The file with the message that the editor was asked for. */
  refused?: string;
  /** The user has asked to edit this step's message. */
  isWanted: boolean;
}

/** Undefined for a rebase that applies patches, which opens no editor. */
async function readStop(git: Git): Promise<RebaseStop | undefined> {
  const gitDir = await gitDirOf(git);
  const read = (name: string): string | undefined => readStateFile(gitDir, `${STATE}/${name}`);
  const step = read('msgnum');
  if (step === undefined) return undefined;
  const isStaged = (await hasStagedChanges(git)) || !!readStateFile(gitDir, 'MERGE_HEAD');
  const isWaiting = isStaged && read('message') !== undefined;
  const shown = `branchwise-message-${step}`;
  const refused = read(shown) === undefined ? undefined : `${STATE}/${shown}`;
  const isAsked = EDITS_MESSAGE.test(read('done')?.split('\n').at(-1) ?? '');
  return { gitDir, step, isWaiting, refused, isWanted: !!refused || (isWaiting && isAsked) };
}

/** Only the message of a squash or a fixup has git's remarks within it. They begin with the comment sign and a space. */
async function messageOf(git: Git, { gitDir, refused }: RebaseStop): Promise<Buffer> {
  const sign = (await readConfig(git)).commentSign;
  const isRemark = (line: string): boolean => line.startsWith(sign) && /^(\s|$)/.test(line.slice(sign.length));
  const withoutRemarks = (text: string): string =>
    text
      .split('\n')
      .filter((line) => !isRemark(line))
      .join('\n')
      .replace(/\n{3,}/g, '\n\n')
      .trim();
  const isCombined = !!readStateFile(gitDir, `${STATE}/current-fixups`);
  return preparedBytes(git, refused ?? `${STATE}/message`, isCombined ? withoutRemarks : undefined);
}

/** The message to edit, where the rebase has stopped at a reword or a squash. */
export async function wantedMessage(git: Git): Promise<string | undefined> {
  const stop = await readStop(git);
  return stop?.isWanted ? decoded(git, await messageOf(git, stop)) : undefined;
}

/** Git adds no remarks to a message, and so needs to take out no line that starts with #. */
export async function withRebaseEditor(git: Git, acceptedStep = ''): Promise<Git> {
  const state = join(await gitDirOf(git), STATE);
  const env = { GIT_EDITOR: EDITOR, BRANCHWISE_REBASE: state, BRANCHWISE_STEP: acceptedStep };
  return withSettings(git.with({ env }), [
    ['commit.status', 'false'],
    ['commit.cleanup', 'whitespace'],
  ]);
}

/** Without a `message`, the prepared one stays. */
export async function continueRebase(git: Git, message?: string): Promise<GitResult> {
  const stop = await readStop(git);
  const options = { plain: true, ok: 'any' } as const;
  const hasMessage = stop?.isWaiting || stop?.refused;
  if (stop && hasMessage) {
    const text = message === undefined ? await messageOf(git, stop) : await encoded(git, message);
    if (stop.isWaiting) await writeFile(join(stop.gitDir, STATE, 'message'), Buffer.concat([text, Buffer.from('\n')]));
    else {
      // A reword makes its commit before it opens the editor.
      const signing = readStateFile(stop.gitDir, `${STATE}/gpg_sign_opt`) ?? [];
      const amend = ['commit', '--amend', '--only', '--allow-empty', '--cleanup=whitespace', '--file=-', signing];
      const amended = await git.run(amend.flat(), { ...options, input: text });
      if (amended.code) return amended;
    }
  }
  return (await withRebaseEditor(git, hasMessage ? stop.step : undefined)).run(['rebase', '--continue'], options);
}
