import { RULES } from '../../placement/audit/rules';
import { wrap } from '../common/text';

const PAGE_WIDTH = 76;

const TERMS: Record<string, string> = {
  'integration branch':
    'A long-lived branch that collects finished work, such as master or 5.4. They are ordered from older and more stable to newer.',
  topic:
    'A short-lived branch for one fix or one feature. Keeping work apart lets you test it, merge it or drop it as a unit.',
  graduate:
    'A topic graduates when it is merged into a branch that is never rewound, usually after a time in a testing branch.',
  'maintenance branch': 'The integration branch of a version that has been released. It takes fixes only.',
  mainline: 'The integration branch that collects work for the next feature release, usually master or main.',
  'testing branch':
    'Where topics are tried together before they graduate, usually next. It may be rewound after a release.',
  'throw-away branch':
    'A branch that is rebuilt from topics at will, to see how they get along, usually seen. Nothing should be built on it.',
  'retired branch': 'An integration branch that no longer gets changes. Branchwise never sends a fix there.',
  merge:
    'Joins the history of one branch into another. The target gets every commit that it lacked, and Git remembers that it has them.',
  'merge upwards':
    'Merging an older integration branch into the next newer one, and so on, so that one fix reaches all of them as the same commit.',
  'fast-forward':
    'Moving a branch ahead to a commit that already contains everything it had. No new commit is needed and nothing is lost.',
  'cherry-pick':
    'Copies the change of one commit onto another branch as a new commit. It is how a fix goes down to an older branch without the newer work around it.',
  backport: 'A cherry-pick of a fix to an older branch. Some projects do this for every fix and never merge upwards.',
  base: 'Of a topic: the oldest integration branch that has everything it was built on. In a conflict: the file as it was before the two sides parted.',
  rebase:
    'Replays the commits of a branch on a new base. They become new commits, so avoid it once others have the old ones.',
  squash:
    'Combines several commits into one new commit. Git does not record the originals as merged, so their conflicts can come back.',
  revert:
    'A new commit that takes an earlier change back. Merging a reverted topic again does not restore it; the revert has to be reverted.',
  'ours merge':
    'A merge that records commits as merged and takes none of their changes. It keeps a version bump on the branch that it was meant for.',
  conflict: 'Both sides changed the same place, and Git needs you to say what the result should be.',
  stage:
    'To stage a change is to choose it for the next commit. In a conflict, the stages are the three versions of a file: :1: the base, :2: the side being built on, :3: the side coming in.',
  'ours and theirs':
    'Git’s names for stages :2: and :3:. In a rebase they feel swapped: “ours” is the new base, and “theirs” is your own commit.',
  'combined diff':
    'A diff against both sides at once. Its two columns mark the lines that are new to :2: and to :3:; places that simply took one side are left out.',
  rerere:
    'Git’s memory of how you resolved a conflict. When the same conflict comes again, it fills in the same resolution.',
  index: 'The staged state of every file: what the next commit will contain.',
  worktree: 'A folder with checked-out files. One repository can have several, each on its own branch.',
  stash: 'Uncommitted changes that have been put aside, to be put back later.',
  'detached HEAD':
    'You are on a commit and not on a branch. A commit made there is easy to lose unless you start a branch.',
  'first parent':
    'The side of a merge that was merged into. Following first parents gives the history of the branch itself, one line for each topic.',
  tag: 'A fixed name for one commit, usually a release. An annotated tag also records who made it, and can be signed.',
  remote:
    'Another copy of the repository that you fetch from or push to. origin/master is where its master stood at your last fetch.',
  'fork and upstream': 'A fork is your own published copy of a project. Upstream is the project’s repository.',
  diverged:
    'Two branches have diverged when each has commits that the other lacks. Neither can be fast-forwarded to the other.',
  lease: 'A condition on a forced push: it only goes through if the remote branch is still where you last saw it.',
  'patch series':
    'The commits of a topic as numbered mails, with a cover letter. A range-diff in it shows what changed since the previous version.',
  'vendor branch':
    'A branch that holds somebody else’s source exactly as delivered, so that each new version merges with your changes to it.',
  bisect: 'Finds the commit that caused a fault by testing the middle of the suspects, again and again.',
  reflog:
    'Git’s local record of where each branch has been. It is how commits are found again after a reset or a deletion.',
  'dangling commit': 'A commit that no branch or tag leads to. Git deletes it after some weeks.',
  'shallow clone': 'A clone with only the latest history. Questions about older commits cannot be answered in it.',
  'partial clone': 'A clone that downloads file contents only when they are needed.',
};

export const GLOSSARY: Record<string, string> = {
  ...TERMS,
  ...Object.fromEntries(
    Object.entries(RULES).map(([id, { statement, why }]) => [
      id,
      `${statement} Otherwise: ${why.replace(/^./, (first) => first.toLowerCase())}`,
    ]),
  ),
};

/** A rule, with the terms that it rests on. */
export function rulePage(rule: string): string {
  const terms = [rule, 'integration branch', 'topic', 'merge upwards', 'cherry-pick'];
  return terms.map((term) => [term, ...wrap(GLOSSARY[term] ?? '', PAGE_WIDTH)].join('\n  ') + '\n').join('\n');
}

/** The term that explains a sidebar item, by the words of its context. */
export function termFor(context: string): string | undefined {
  const pairs = {
    waiting: 'merge upwards',
    graduate: 'graduate',
    reverted: 'revert',
    topic: 'topic',
    stage: 'stage',
    retired: 'retired branch',
    maintenance: 'maintenance branch',
    mainline: 'mainline',
    testing: 'testing branch',
    throwaway: 'throw-away branch',
  };
  return Object.entries(pairs).find(([word]) => context.includes(word))?.[1];
}
