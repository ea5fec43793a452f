// What has to be committed for a release, going by the project's last ones. Nothing here is a step yet.
import { difference } from 'es-toolkit/array';
import type { Git, Oid } from '../../git/git';
import { not, readCommits, type Commit } from '../../git/log';
import { listFiles } from '../../git/objects';
import { withSubject, type Refs } from '../../git/refs';
import { perObject } from '../../util/memoryCache';
import { FEW, listed } from '../../util/words';
import { parseRelease, type Release } from '../../workflow/branches/releases';
import { isReleaseChore } from '../../workflow/commits/messages';
import { titleOf } from '../../workflow/copies/claims';
import type { Snapshot } from '../../workflow/snapshot';
import { changesSince, type ReleasedChange } from './changes';
import { EditedFiles } from './editedFiles';
import { findFragments, type Fragments } from './habits/fragments';
import {
  isUnfinished,
  readReleaseHistory,
  releasesBefore,
  type PastRelease,
  type ReleaseCommit,
  type ReleaseHistory,
} from './habits/pastReleases';
import { isChangelog } from './habits/places';
import { namesVersion, nextPatch, PATCH, restamp, type Version } from './habits/spellings';
import { draftNotes, readChangelogs, reopenChangelogs, summaryOf, writeNotes } from './notes';
import { moveOn, setVersion, type VersionEdit } from './setVersion';
import { tagStyleFor, type TagStyle } from './tag';

/** A commit that is still to be made. */
export interface Chore {
  subject: string;
  signOff: boolean;
  files: EditedFiles;
}

export interface Preparation {
  history: ReleaseHistory;
  edit: VersionEdit;
  changes: ReleasedChange[];
  /** Its files are unchanged where there is nothing to commit. */
  versionCommit: Chore;
  /** The commit that has prepared this release already. */
  madeBy?: Commit;
  /** Fragments wait for the project's own tool. */
  lacksNotes: boolean;
  draft: string;
  /** The changelogs that get the notes. */
  changelogs: string[];
  /** The notes for the tag and the forge. */
  summary: string;
  tagStyle: TagStyle;
  /** What was followed, and what is left to the user. */
  remarks: string[];
}

const signsOff = (example?: ReleaseCommit): boolean => /^Signed-off-by: /m.test(example?.commit.body ?? '');

/** Without the number of its pull request. A version that was set in passing, in some fix, shows no subject. */
function subjectLike(commit: Commit, pairs: [Version, Version][], now: Date): string | undefined {
  const subject = commit.subject.replace(/( \([#!]\d+\))+$/, '');
  const isFormula =
    isReleaseChore(commit) || /releas|version/i.test(subject) || pairs.some(([from]) => namesVersion(subject, from));
  return isFormula ? restamp(subject, pairs, now) : undefined;
}

/** The commit that finished the version, or else the one that wrote the notes. */
function mainCommitOf({ commits, wasSetEarly }: PastRelease): ReleaseCommit | undefined {
  const finishing = commits.filter((each) => !isUnfinished(each) && !(wasSetEarly && each.versionFiles.length));
  return finishing.findLast(({ versionFiles }) => versionFiles.length) ?? finishing.at(-1);
}

/** A folder of fragments may always have a template or a README. */
const hasFragments = async (git: Git, tip: Oid, { folder }: Fragments): Promise<boolean> =>
  (await listFiles(git, tip)).some((path) => path.startsWith(`${folder}/`) && /\d|-/.test(path.slice(folder.length)));

const describeFragments = ({ folder, tool = 'a tool' }: Fragments): string =>
  `The changelog is built from ${folder} by ${tool}. Run that in a pause, or from your release tool.`;

function describeFollowed(model: PastRelease, example: ReleaseCommit, handled: string[], isBuilt: boolean): string[] {
  const { commit, files } = example;
  const rest = difference(
    files.flatMap(({ status, path }) => (status === 'D' || (isBuilt && isChangelog(path)) ? [] : path)),
    handled,
  );
  return [
    `This follows ${withSubject(commit)}, which prepared ${model.name}.`,
    ...(rest.length ? [`That commit also changed ${listed(rest, FEW)}, which this one leaves alone.`] : []),
  ];
}

/** A preview plans again for each option, from the same refs. */
const historiesOf = perObject<Refs, Map<string, ReleaseHistory>>(() => new Map());

/** Only a tag with a version in its name has anything to follow. */
async function historyFor(snapshot: Snapshot, git: Git, tip: Oid, release?: Release): Promise<ReleaseHistory> {
  if (!release) return { releases: [] };
  const [known, key] = [historiesOf(snapshot.refs), `${release.name} ${tip}`];
  const history = known.get(key) ?? (await readReleaseHistory(snapshot, git, release, tip));
  known.set(key, history);
  return history;
}

export async function prepareRelease(
  snapshot: Snapshot,
  git: Git,
  tip: Oid,
  { tag, notes }: { tag: string; notes?: string },
): Promise<Preparation> {
  const parsed = parseRelease(tag);
  // A candidate's own suffix is written in too many ways to be guessed, so it only gets its tag.
  const release = parsed?.final ? parsed : undefined;
  const edit = { version: parsed?.version ?? [], now: new Date() };
  const history = await historyFor(snapshot, git, tip, release);
  const earlier = parsed ? releasesBefore(snapshot, parsed) : [];
  const since = earlier.slice(0, FEW).flatMap(({ name }) => snapshot.refs.tags.get(name) ?? []);
  const changes = await changesSince(snapshot, git, tip, since);
  const files = new EditedFiles(git, tip);
  const places = await setVersion(git, files, history, edit);
  const hasVersion = !files.paths.length;

  const shown = history.releases.filter(({ commits }) => commits.length);
  const model = edit.version[PATCH] ? shown[0] : shown.at(-1);
  const fragments = model && (await findFragments(git, model, tip));
  const changelogs = model && !fragments ? await readChangelogs(git, files, model, changes, edit) : [];
  const draft = draftNotes(changelogs, changes);
  if (model) writeNotes(files, changelogs, notes ?? draft, model, edit);

  const example = model && mainCommitOf(model);
  const usual = model && example && subjectLike(example.commit, [[model.version, edit.version]], edit.now);
  const subject = usual ?? `Release ${tag}`;
  const isOwn = (commit: Commit): boolean => commit.subject.startsWith(subject) || titleOf(commit) === subject;
  // A subject such as “Update the changelog” says nothing by itself.
  const mayBeMade = hasVersion && (places.length > 0 || namesVersion(subject, edit.version));
  const recent = mayBeMade ? await readCommits(git, [tip, ...since.map(not)], ['--no-merges', '--max-count=100']) : [];
  const handled = [...places, ...changelogs].map(({ path }) => path);
  const madeBy = recent.find(isOwn);
  const lacksNotes = !!fragments && !madeBy && (await hasFragments(git, tip, fragments));
  return {
    history,
    edit,
    changes,
    versionCommit: { subject, signOff: signsOff(example), files },
    madeBy,
    lacksNotes,
    draft,
    changelogs: changelogs.flatMap(({ path, heading }) => (heading ? path : [])),
    summary: summaryOf(notes ?? draft),
    tagStyle: parsed && !release ? { subject: tag } : await tagStyleFor(git, earlier, tag, edit.version, edit.now),
    remarks: [
      ...(model && example && !madeBy ? describeFollowed(model, example, handled, !!fragments) : []),
      ...(fragments && lacksNotes ? [describeFragments(fragments)] : []),
    ],
  };
}

/** The commit that goes on to the next version, made on `tip`. Undefined where the project makes none. */
export async function prepareNext(git: Git, { history, edit }: Preparation, tip: Oid): Promise<Chore | undefined> {
  const { movedOn, releases } = history;
  const files = new EditedFiles(git, tip);
  if (!movedOn) return undefined;
  const [last, next] = [releases[0]?.version ?? [], nextPatch(edit.version)];
  const pairs: [Version, Version][] = [
    [edit.version, next],
    [nextPatch(last), next],
    [last, edit.version],
  ];
  await moveOn(git, files, history, edit);
  if (!files.paths.length) return undefined;
  await reopenChangelogs(git, files, movedOn, (line) => restamp(line, pairs, edit.now));
  return {
    subject: subjectLike(movedOn.commit, pairs, edit.now) ?? `Start ${next.join('.')}`,
    signOff: signsOff(movedOn),
    files,
  };
}
