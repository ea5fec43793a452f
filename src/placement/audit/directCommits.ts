import type { Git } from '../../git/git';
import { isMerge, type Commit } from '../../git/log';
import { parentOrEmpty } from '../../git/merger';
import { shortOid } from '../../git/refs';
import { count } from '../../util/words';
import { isByBot, isReleaseChore, mergeSubject } from '../../workflow/commits/messages';
import { isPullRequest } from '../../workflow/commits/requests';
import { pickedFrom } from '../../workflow/copies/claims';
import { stableBranches } from '../../workflow/layout';
import type { BranchStatus, Snapshot } from '../../workflow/snapshot';
import { linesOf, readChange } from '../change/change';
import { kindOfPath } from '../change/paths';
import { isComment } from '../reach/changedLines';
import { recentOn, takeBack, type Fault } from './finding';

const MOST_OPENED = 40;
const TRIVIAL_LINES = 30;
/** Of the latest commits, this share and this number must be merges for topics to be the branch's habit. */
const TOPIC_HABIT = { latest: 100, share: 0.7, least: 3 };
/** Direct commits of one kind that make them part of the workflow. */
const ROUTINE = 5;

export async function directCommits(snapshot: Snapshot, git: Git): Promise<Fault[]> {
  const findings: Fault[] = [];
  for (const branch of stableBranches(snapshot).filter((each) => takesTopics(snapshot, each))) {
    const recent = recentOn(snapshot, branch).filter(isDirect);
    const unusual = recent.filter((commit) => !isRoutine(commit, branch, recent));
    for (const commit of unusual.slice(0, MOST_OPENED)) {
      const size = await linesOfCodeAdded(git, commit);
      if (size <= TRIVIAL_LINES) continue;
      const where = `directly to ${branch.name}, where work usually arrives as topics.`;
      const message = `${shortOid(commit.oid)} “${commit.subject}” adds ${count(size, 'line')} ${where}`;
      const remedies = takeBack(
        snapshot,
        branch,
        commit,
        `Revert ${shortOid(commit.oid)}, to bring it back as a topic`,
      );
      findings.push({
        about: commit.oid,
        message,
        commits: [commit.oid],
        ...remedies,
        asRepeat: `commits add code ${where}`,
      });
    }
  }
  return findings;
}

function takesTopics({ integration }: Snapshot, branch: BranchStatus): boolean {
  const names = integration.map(({ name }) => name);
  const latest = branch.firstParents
    .slice(0, TOPIC_HABIT.latest)
    .filter(({ subject, parents }) => parents.length && !names.includes(mergeSubject(subject).from ?? ''));
  const merges = latest.filter(isMerge).length;
  return merges >= TOPIC_HABIT.least && merges >= TOPIC_HABIT.share * latest.length;
}

/** A cherry-pick or a squashed pull request was a topic once. */
const isDirect = (commit: Commit): boolean =>
  commit.parents.length === 1 && !pickedFrom(commit).length && !isPullRequest(commit) && !isReleaseChore(commit);

/** The work of a bot, a subject that keeps coming back, or an author who has always committed this way. */
function isRoutine(commit: Commit, branch: BranchStatus, recent: Commit[]): boolean {
  if (isByBot(commit)) return true;
  const byAuthor = branch.firstParents.filter((other) => other.author === commit.author && isDirect(other));
  const alike = byAuthor.filter(({ subject }) => withoutNumbers(subject) === withoutNumbers(commit.subject));
  const earlier = byAuthor.filter(
    (other) => !recent.includes(other) && branch.firstParents.indexOf(other) < TOPIC_HABIT.latest,
  );
  return alike.length >= ROUTINE || earlier.length >= ROUTINE;
}

const withoutNumbers = (subject: string): string => subject.replace(/\d+/g, '');

async function linesOfCodeAdded(git: Git, commit: Commit): Promise<number> {
  const { files } = await readChange(git, { from: await parentOrEmpty(git, commit), to: commit.oid });
  const source = files.filter(({ path }) => kindOfPath(path) === 'source');
  return linesOf(source, '+').filter((line) => line.trim() && !isComment(line)).length;
}
