// The commits with which a project prepared its last releases, and moved on after them.
import { changesByCommit, type FileChange } from '../../../git/diff';
import type { Git, Oid } from '../../../git/git';
import { isAncestor, listCommits, not, readCommits, type Commit } from '../../../git/log';
import { compareReleases, ownReleases, type Release } from '../../../workflow/branches/releases';
import { isReleaseChore } from '../../../workflow/commits/messages';
import type { Layout } from '../../../workflow/layout';
import { holdsVersion, isChangelog, readVersionFiles, suffixIn, type VersionFile, type VersionStep } from './places';
import { inFull, namesVersion, nextPatch, PATCH, type Version } from './spellings';

const MOST = { releases: 5, commits: 1000, opened: 40, files: 100 };
/** So many commits next to a tag are opened whatever their subjects say. */
const NEAR = 8;
const EARLIER_VERSIONS = 3;
const ANNOUNCES = /releas|versi?on|prepar|change ?log|^\W*v?\d+\.\d+\S*$/i;

export interface ReleaseCommit {
  commit: Commit;
  files: FileChange[];
  versionFiles: VersionFile[];
}

export interface PastRelease extends Release {
  commit: Oid;
  /** The release before it. */
  earlier?: Release;
  /** Those that set its version or wrote its notes, oldest first. */
  commits: ReleaseCommit[];
  /** Its version was set right after the release before it, and not when it was made. */
  wasSetEarly: boolean;
  /** The branch lacks it, and it has nothing but those commits. */
  isBeside: boolean;
}

export interface ReleaseHistory {
  /** The latest first, back to one of the same kind as the new release. */
  releases: PastRelease[];
  /** The commit after the last release that went on to the next version. */
  movedOn?: ReleaseCommit;
}

export const isSameLine = (a: Version, b: Version): boolean => a[0] === b[0] && a[1] === b[1];

/** Which part has risen: a patch release does not show where the minor number stands, nor the other way round. */
const kindOf = (version: Version): number => Math.max(1, version.findLastIndex(Boolean));

export const isUnfinished = ({ versionFiles }: ReleaseCommit): boolean =>
  versionFiles.some(({ places }) => places.some(({ after }) => suffixIn(after)));

const setsVersion = ({ versionFiles }: ReleaseCommit): boolean =>
  versionFiles.some(({ places }) => places.some(({ after }) => holdsVersion(after)));

/** The project's final releases below that one, the highest first. */
export function releasesBefore({ releases }: Layout, release: Release): Release[] {
  const lower = releases.filter((each) => each.final && compareReleases(each, release) < 0);
  const alike = lower.filter(({ prefix }) => prefix === release.prefix);
  return (alike.length ? alike : ownReleases(lower)).sort(compareReleases).reverse();
}

function stepTo(version: Version, earlier: Release[]): VersionStep {
  const [major = 0, minor = 0, patch = 0] = version;
  // A number may have been set and never tagged.
  const untagged = patch ? [major, minor, patch - 1] : [major, Math.max(0, minor - 1), 0];
  return { to: version, from: [...earlier.slice(0, EARLIER_VERSIONS).map((each) => each.version), untagged] };
}

/** A subject that names only other versions is about another line, or a dependency. */
function mayBeAbout(commit: Commit, versions: Version[], isNear: boolean): boolean {
  const { subject } = commit;
  if (versions.some((version) => namesVersion(subject, version))) return true;
  return !/\d\.\d+\.\d/.test(subject) && (isNear || isReleaseChore(commit));
}

async function openCommits(git: Git, commits: Commit[], step: VersionStep): Promise<ReleaseCommit[]> {
  const changes = await changesByCommit(
    git,
    commits.map(({ oid }) => oid),
  );
  const files = commits.map((commit) => {
    const all = changes.get(commit.oid) ?? [];
    return all.length <= MOST.files || ANNOUNCES.test(commit.subject) || isReleaseChore(commit) ? all : [];
  });
  const versionFiles = await readVersionFiles(git, files, step);
  return commits.map((commit, i) => ({ commit, files: files[i] ?? [], versionFiles: versionFiles[i] ?? [] }));
}

const latestCommits = (git: Git, tip: Oid, since?: Oid): Promise<Commit[]> =>
  readCommits(
    git,
    [tip, ...(since ? [not(since)] : [])],
    ['--no-merges', '--date-order', `--max-count=${MOST.commits}`],
  );

async function readRelease(
  layout: Layout,
  git: Git,
  release: Release,
  before: Release[],
  tip: Oid,
): Promise<PastRelease> {
  const [earlier] = before;
  const commit = layout.refs.tags.get(release.name) ?? '';
  const all = await latestCommits(git, commit, earlier && layout.refs.tags.get(earlier.name));
  const isAtEitherEnd = (i: number): boolean => i < NEAR || i === all.length - 1;
  const likely = all.filter((each, i) => !i || mayBeAbout(each, [release.version], isAtEitherEnd(i)));
  const opened = await openCommits(git, likely.slice(0, MOST.opened), stepTo(release.version, before));
  const isAnnounced = ({ commit: each }: ReleaseCommit): boolean => each === all[0] || ANNOUNCES.test(each.subject);
  // Beside a commit that calls itself the release, one that only moves the same number has upgraded a dependency.
  const setting = opened.filter(setsVersion);
  const versioning = setting.some(isAnnounced) ? setting.filter(isAnnounced) : setting;
  const writesNotes = ({ commit: each, files }: ReleaseCommit): boolean =>
    (isReleaseChore(each) || namesVersion(each.subject, release.version)) &&
    files.some(({ path }) => isChangelog(path));
  const commits = opened
    .filter((each) => versioning.includes(each) || writesNotes(each))
    .map((each) => (versioning.includes(each) ? each : { ...each, versionFiles: [] }));
  const isWork = (each: Commit): boolean => !isReleaseChore(each) && !commits.some(({ commit: own }) => own === each);
  const setAt = all.findIndex((each) => each === versioning[0]?.commit);
  const apart = (await isAncestor(git, commit, tip))
    ? []
    : await listCommits(git, [commit, not(tip)], ['--max-count=9']);
  return {
    ...release,
    commit,
    earlier,
    commits: commits.toReversed(),
    wasSetEarly: setAt > 0 && all.slice(0, setAt).some(isWork) && !all.slice(setAt + 1).some(isWork),
    isBeside: apart.length > 0 && apart.every((oid) => commits.some((each) => each.commit.oid === oid)),
  };
}

/** Whether the commit has put back what the release had switched, such as a placeholder. */
export const restores = (release: PastRelease | undefined, text: string): boolean =>
  !!release?.commits.some(({ versionFiles }) =>
    versionFiles.some(({ places }) => places.some(({ before }) => !holdsVersion(before) && before.text === text)),
  );

/** Without a tag on this line, a commit that went on to `version` with a suffix still shows where it stands. */
async function findMovedOn(
  git: Git,
  tip: Oid,
  version: Version,
  last?: PastRelease,
): Promise<ReleaseCommit | undefined> {
  const [major = 0, minor = 0, patch = 0] = version;
  const from = last?.version ?? [major, minor, Math.max(0, patch - 1)];
  const step = { to: last ? nextPatch(from) : version, from: [from] };
  const all = await latestCommits(git, tip, last?.commit);
  const likely = all.filter((each, i) => mayBeAbout(each, [step.to, from], !!last && i >= all.length - NEAR));
  const opened = await openCommits(git, last ? likely.slice(-MOST.opened) : likely.slice(0, MOST.opened), step);
  const putsBack = ({ versionFiles }: ReleaseCommit): boolean =>
    versionFiles.some(({ places }) => places.some(({ after }) => restores(last, after.text)));
  const isMove = (each: ReleaseCommit): boolean =>
    isUnfinished(each) || putsBack(each) || (!!last?.wasSetEarly && setsVersion(each));
  return last ? opened.findLast(isMove) : opened.find((each) => isMove(each) && isReleaseChore(each.commit));
}

/** For the release that is to be made from `tip`. */
export async function readReleaseHistory(
  layout: Layout,
  git: Git,
  release: Release,
  tip: Oid,
): Promise<ReleaseHistory> {
  const lower = releasesBefore(layout, release);
  const kind = kindOf(release.version);
  const alike = lower.findIndex(({ version }) => kindOf(version) === kind);
  // A feature release learns from the last one, and from where the latest release has its numbers.
  const wanted = kind < PATCH ? [0, alike] : lower.slice(0, Math.max(alike, 0) + 1).map((_, i) => i);
  const releases: PastRelease[] = [];
  for (const [i, each] of lower.entries())
    if (wanted.includes(i) && releases.length < MOST.releases)
      releases.push(await readRelease(layout, git, each, lower.slice(i + 1), tip));
  // A tag may have been put on the wrong commit, so one release without a trace does not show that there are none.
  const [spare] = lower.slice(releases.length);
  if (spare && kind >= PATCH && !releases.some(({ commits }) => commits.length))
    releases.push(await readRelease(layout, git, spare, lower.slice(releases.length + 1), tip));
  const last = releases.find(({ version }) => isSameLine(version, release.version));
  return { releases, movedOn: await findMovedOn(git, tip, inFull(release.version), last) };
}
