// Decides by messages and patches whether a commit is a copy of another. It starts no git process.
import { uniqBy } from 'es-toolkit/array';
import type { Oid } from '../../git/git';
import type { Commit } from '../../git/log';
import { shortOid } from '../../git/refs';
import { append } from '../../util/lists';
import { perObject } from '../../util/memoryCache';
import { isReleaseChore } from '../commits/messages';
import { revertedCommits } from '../commits/reverts';
import { changeIdOf, isTelling, pickedFrom, titleOf } from './claims';
import { requestsOf } from '../commits/requests';
import { overlap, sharesFile, type Fingerprint } from './fingerprint';

/** The share of changed lines that must agree where the messages alone could agree by chance. */
const SAME_LINES = 0.6;

export interface Copy {
  /** The last two have an adapted patch, and the same pull request number or subject. */
  how: 'contained' | 'trailer' | 'patch' | 'request' | 'subject';
  oid: Oid;
}

export interface Original {
  commit: Commit;
  /** The merge that brought it in. A pull request is often picked as a whole. */
  request?: Commit;
  /** Another commit beside it has the same title or number, so a copy could be of either. */
  hasNamesake?: boolean;
}

export const isAdapted = ({ how }: Copy): boolean => how === 'request' || how === 'subject';

/** What an adapted copy keeps of the message. It is asked for once for each branch, so it is kept. */
export const namesOf = perObject((commit: Commit): string[] => [
  `title ${titleOf(commit).toLowerCase()}`,
  ...requestsOf(commit).map((id) => `request ${id}`),
]);

/** Keys that a commit shares with whatever it names as its original, and with that one's other copies. */
const originsOf = perObject((commit: Commit): string[] =>
  [...[commit.oid, ...pickedFrom(commit)].map(shortOid), changeIdOf(commit)].flatMap((id) =>
    id ? `origin ${id}` : [],
  ),
);

export class CopyRecogniser {
  readonly reverted: ReadonlySet<Oid>;
  private readonly byKey = new Map<string, Commit[]>();

  /** `candidates` are commits of one branch, newest first. */
  constructor(
    candidates: readonly Commit[],
    private readonly fingerprints: ReadonlyMap<Oid, Fingerprint>,
  ) {
    this.reverted = new Set(revertedCommits(candidates));
    for (const commit of candidates) {
      const keys = [...originsOf(commit), ...this.patchKey(commit), ...namesOf(commit)];
      for (const key of keys) append(this.byKey, key, commit);
    }
  }

  /** Every copy of the original, the surest first. One that was reverted is no copy any more. */
  copiesOf({ commit, request, hasNamesake }: Original, withReverted = false): Copy[] {
    const both = request ? [commit, request] : [commit];
    const hasAny = (keys: string[]): boolean => keys.some((key) => this.byKey.has(key));
    // Most commits have no copy, and a board asks about each on every branch.
    if (!both.some((each) => hasAny(originsOf(each)) || hasAny(namesOf(each))) && !hasAny(this.patchKey(commit)))
      return [];
    const found = (how: Copy['how'], keys: string[], holds: (copy: Commit) => boolean = () => true): Copy[] =>
      keys
        .flatMap((key) => this.byKey.get(key) ?? [])
        .filter((copy) => copy.oid !== commit.oid && (withReverted || !this.reverted.has(copy.oid)) && holds(copy))
        .map(({ oid }) => ({ how, oid }));
    const names = both.flatMap(namesOf);
    const isSubjectEnough = (): boolean => !hasNamesake && isTelling(titleOf(commit)) && !isReleaseChore(commit);
    const copies = [
      ...found('trailer', both.flatMap(originsOf)),
      ...found('patch', this.patchKey(commit)),
      ...found(
        'request',
        names.filter((name) => name.startsWith('request')),
        (copy) => this.isAlike(commit, copy, !hasNamesake && this.repeatsRequestNumber(both, copy)),
      ),
      ...found(
        'subject',
        names.filter((name) => name.startsWith('title')),
        (copy) => this.isAlike(commit, copy, isSubjectEnough() && !this.namesAnother(commit, copy)),
      ),
    ];
    return uniqBy(copies, ({ oid }) => oid);
  }

  private patchKey({ oid }: Commit): string[] {
    const id = this.fingerprints.get(oid)?.patchId;
    return id ? [`patch ${id}`] : [];
  }

  /** Some projects end a subject with the number of an issue, which several different commits may work on. */
  private repeatsRequestNumber(originals: Commit[], copy: Commit): boolean {
    const isMarked = requestsOf(copy).length > 1 || /back-?port|cherry|^\[|^Merge /i.test(copy.subject);
    return isMarked || originals.some((each) => titleOf(each) === titleOf(copy));
  }

  /** It says that it was picked, and from a commit other than this one. */
  private namesAnother(original: Commit, copy: Commit): boolean {
    const named = pickedFrom(copy);
    return named.length > 0 && !named.some((id) => original.oid.startsWith(id));
  }

  private isAlike(original: Commit, copy: Commit, isMessageEnough: boolean): boolean {
    const [first, second] = [this.fingerprints.get(original.oid), this.fingerprints.get(copy.oid)];
    if (!first || !second || !sharesFile(first, second)) return false;
    return isMessageEnough || overlap(first, second) >= SAME_LINES;
  }
}
