import type { Oid } from '../../git/git';
import { append } from '../../util/lists';
import { required } from '../../util/required';
import { seriesIn, type ParsedName } from '../branches/names';
import { isOnLine, lowest, ownReleases, parseRelease, type Release } from '../branches/releases';

const TRIAL = /\d\W*(test(ing)?|try|trial|tmp|temp|wip|debug|dummy|dry\W?run|experiment(al)?|poc|pr)(?![a-z])/i;

/** The release tags, looked up by commit and by line. */
export class ReleaseTags {
  /** Those of the project's main product. */
  readonly own: Release[];
  private readonly isOwn: Set<Release>;
  private readonly byCommit = new Map<Oid, Release[]>();
  private readonly byMajor = new Map<number | undefined, Release[]>();

  constructor(private readonly tags: Map<string, Oid>) {
    const all = [...tags.keys()].flatMap((name) => (TRIAL.test(name) ? [] : (parseRelease(name) ?? [])));
    this.own = ownReleases(all);
    this.isOwn = new Set(this.own);
    for (const release of all) {
      append(this.byCommit, this.commitOf(release), release);
      append(this.byMajor, release.version[0], release);
    }
  }

  commitOf({ name }: Release): Oid {
    return required(this.tags.get(name), `the tag ${name}`);
  }

  /** The releases of the main product at a commit, and those of the package that `line` is for. */
  at(commit: Oid, line?: ParsedName): Release[] {
    const tagged = this.byCommit.get(commit) ?? [];
    return tagged.filter((release) => this.isOwn.has(release) || isOfSeries(release, line));
  }

  /** The releases that carry a line's version, and its package's name if it has one. */
  namedBy(line?: ParsedName): Release[] {
    if (line?.kind !== 'line') return [];
    const sameMajor = this.byMajor.get(line.version[0]) ?? [];
    return sameMajor.filter(
      (release) => isOnLine(release, line) && (line.series ? isOfSeries(release, line) : this.isOwn.has(release)),
    );
  }

  /** The first final release of the next minor or major version. */
  successorOf(release?: Release): Release | undefined {
    if (!release) return undefined;
    const [major = 0, minor = 0] = release.version;
    const isLater = ({ prefix, final, version }: Release): boolean =>
      final && prefix === release.prefix && (version[0] !== major || (version[1] ?? 0) > minor);
    const near = [major, major + 1].flatMap((each) => this.byMajor.get(each) ?? []);
    return lowest(near.filter(isLater));
  }
}

const isOfSeries = (release: Release, line?: ParsedName): boolean =>
  !!line?.series && seriesIn(release.prefix) === line.series;
