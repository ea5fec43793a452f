// What the user is asked and told when git's own operation has been continued, skipped or aborted.
import type { CommitAnswers } from '../../conflicts/beforeCommit';
import { canContinue, type GitProgress } from '../../conflicts/finish';
import type { Situation } from '../../conflicts/situation';
import { describeDone, describeLeftOut } from '../../operations/engine/summary';
import { inform } from '../common/messages';
import { showNextConflict } from '../conflicts/proposals';
import type { OpenRepository } from '../repositories/openRepository';
import { answerObjection, askForMessage } from './stopQuestions';

/** Returns the answers with which to go on, if there was a question. */
export async function followGit(
  repo: OpenRepository,
  situation: Situation,
  progress: GitProgress,
): Promise<CommitAnswers | undefined> {
  const told = [...progress.notes];
  if (progress.status === 'done' && canContinue(situation))
    told.unshift(describeDone(situation.title, describeLeftOut(progress.leftOut, progress.omitted)));
  if (progress.status === 'stopped' && !progress.conflicts.files.length)
    told.push(`${situation.title}: git has stopped without a conflict. Continue when you are ready.`);
  if (told.length) void inform(told.join(' '));
  if (progress.status === 'stopped') await showNextConflict(repo);
  if (progress.status === 'objected') return answerObjection(repo, progress.objection);
  if (progress.status !== 'wants-message') return undefined;
  const message = await askForMessage(repo, progress.message, {
    title: 'Commit message',
    prompt: 'The list of the rebase asks to edit this message',
    request: 'The list of the rebase asks to edit this message. Edit it, then continue.',
    button: 'Continue',
  });
  return { message };
}
