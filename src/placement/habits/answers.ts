// What the user said about earlier warnings. Unlike the caches, this cannot be worked out again.
import { join } from 'node:path';
import { explain, refusal } from '../../git/errors';
import { stateFolder, type Repository } from '../../git/repository';
import { writeAtomically } from '../../util/atomicWrite';
import { readSharedJson } from '../../util/sharedJson';
import { stemsOf } from '../intent/signals';
import { splitMessage } from '../intent/subject';
import type { TrainingCase } from './examples';
import type { Traits } from './signs';

const VERSION = 1;
const MOST_KEPT = 200;
const MOST_PATHS = 30;
/** The share of the words in two subjects that must be the same for one answer to settle both. */
const SAME_WORDS = 0.75;
/** An answer is about the warning itself, so it counts for more than a commit does. */
const WEIGHT = 3;

export interface WarningAnswer {
  subject: string;
  paths: string[];
  shape: string[];
  /** The branch that the user took the change to, or null for "Not a fix". */
  wentTo: string | null;
}

const pathOf = (repository: Repository): string => join(stateFolder(repository), 'answers.json');

/** Newest first. */
export function readAnswers(repository: Repository): WarningAnswer[] {
  const { version, answers } = readSharedJson<{ version: number; answers: unknown }>(pathOf(repository)) ?? {};
  return version === VERSION && Array.isArray(answers) ? answers.filter(isAnswer) : [];
}

const isTexts = (value: unknown): boolean => Array.isArray(value) && value.every((each) => typeof each === 'string');
const isAnswer = (value: Partial<WarningAnswer> | null): value is WarningAnswer =>
  typeof value?.subject === 'string' && isTexts(value.paths) && isTexts(value.shape);

export async function rememberAnswer(repository: Repository, traits: Traits, wentTo: string | null): Promise<void> {
  const path = pathOf(repository);
  const { subject } = splitMessage(traits.message);
  const isFromLaterRelease = (readSharedJson<{ version: number }>(path)?.version ?? VERSION) > VERSION;
  if (!subject || isFromLaterRelease) return;
  const answer = { subject, paths: traits.paths.slice(0, MOST_PATHS), shape: [...traits.shape.keys()], wentTo };
  const others = readAnswers(repository).filter((each) => !settles(each, traits));

  try {
    await writeAtomically(path, JSON.stringify({ version: VERSION, answers: [answer, ...others].slice(0, MOST_KEPT) }));
  } catch (error) {
    const hint = 'Check that the git directory can be written to.';
    throw refusal(`Your answer could not be remembered: ${explain(error)}.`, hint).causedBy(error);
  }
}

/** Whether it was given for nearly the same subject, and one of the same files. */
export function settles(answer: WarningAnswer, { message, paths }: Traits): boolean {
  if (!answer.paths.some((path) => paths.includes(path))) return false;
  const { subject } = splitMessage(message);
  const [before, now] = [new Set(stemsOf(answer.subject)), new Set(stemsOf(subject))];
  const shared = [...now].filter((word) => before.has(word)).length;
  return subject === answer.subject || shared / (before.size + now.size - shared) >= SAME_WORDS;
}

export const asTrainingCase = ({ subject, paths, shape, wentTo }: WarningAnswer): TrainingCase => ({
  message: subject,
  paths,
  shape: new Map(shape.map((name) => [name, ''])),
  outcome: !!wentTo,
  weight: WEIGHT,
});
