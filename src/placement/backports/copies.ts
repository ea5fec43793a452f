// Which changes each branch seems to have a copy of. Messages settle most of them, so few patches need reading.
import { partition } from 'es-toolkit/array';
import { isMerge, type Commit } from '../../git/log';
import { append } from '../../util/lists';
import { perObject } from '../../util/memoryCache';
import type { TimeSlicer } from '../../util/timeSlicer';
import { CopyRecogniser, isAdapted, namesOf, type Copy } from '../../workflow/copies/recogniser';
import type { MainlineChange, Maintained } from './changes';
import type { PatchStore } from './patchStore';

/** More changes than this by one author to the very same files, such as a lock file, are not worth comparing by patch. */
const MOST_WITH_SAME_PATHS = 12;

interface CopiesOnBranch {
  /** The surest comes first. */
  copies: Map<MainlineChange, Copy[]>;
  /** For a pull request of which only some commits have a copy: those copies. */
  parts: Map<MainlineChange, Copy[]>;
  reverted: Map<MainlineChange, Copy>;
}

type Copies = Map<Maintained, CopiesOnBranch>;

export async function findAllCopies(
  changes: MainlineChange[],
  allMaintained: Maintained[],
  store: PatchStore,
  slicer: TimeSlicer,
): Promise<Copies> {
  const names = new Map(
    changes.map((change) => [change, [...new Set([change.commit, ...change.members].flatMap(namesOf))]]),
  );
  const byName = new Map<string, MainlineChange[]>();
  for (const [change, own] of names) for (const name of own) append(byName, name, change);
  const hasNamesake = perObject((commit: Commit) =>
    namesOf(commit).some((name) => (byName.get(name)?.length ?? 0) > 1),
  );
  const copies: Copies = new Map(
    allMaintained.map((maintained) => [maintained, { copies: new Map(), parts: new Map(), reverted: new Map() }]),
  );

  const recognise = async (some: MainlineChange[]): Promise<void> => {
    const fingerprints = store.fingerprints();
    // A pull request's commits are compared by the files of the whole.
    for (const { commit, members } of changes) {
      const whole = fingerprints.get(commit.oid);
      for (const { oid } of members) if (whole && !fingerprints.has(oid)) fingerprints.set(oid, whole);
    }
    for (const [maintained, { copies: found, parts, reverted }] of copies) {
      const recogniser = new CopyRecogniser(maintained.own, fingerprints);
      for (const change of some.filter((each) => !found.has(each) && !maintained.contains(each))) {
        const copiesOf = (commit: Commit): Copy[] => {
          const all = recogniser.copiesOf({ commit, hasNamesake: hasNamesake(commit) }, true);
          const [[gone], standing] = partition(all, ({ oid }) => recogniser.reverted.has(oid));
          if (gone) reverted.set(change, gone);
          return standing;
        };
        const whole = copiesOf(change.commit);
        const ofMembers = isMerge(change.commit) ? change.members.flatMap((member) => copiesOf(member)[0] ?? []) : [];
        const all = copiesOfRequest(change, whole, ofMembers);
        if (all.length) found.set(change, all);
        if (all.length || !ofMembers.length) parts.delete(change);
        else parts.set(change, ofMembers);
        await slicer.pause();
      }
    }
  };
  await recognise(changes);
  const alike = new Set(lookalikes(changes, copies, store, names));
  await store.readLines([...alike]);
  await recognise(changes.filter(({ commit }) => alike.has(commit)));
  return copies;
}

/** A request often has the title of one of its commits. A copy of that one is no copy of the whole. */
function copiesOfRequest({ members }: MainlineChange, whole: Copy[], ofMembers: Copy[]): Copy[] {
  if (ofMembers.length === members.length) return whole.some((copy) => !isAdapted(copy)) ? whole : ofMembers;
  const isOfOneMember = ({ how, oid }: Copy): boolean =>
    how === 'subject' && ofMembers.some((copy) => copy.oid === oid && !isAdapted(copy));
  return whole.filter((copy) => !isOfOneMember(copy));
}

/** The changes without a copy so far, and the unexplained commits of a branch that have their name, or their author and files. */
function lookalikes(
  changes: MainlineChange[],
  copies: Copies,
  store: PatchStore,
  names: Map<MainlineChange, string[]>,
): Commit[] {
  const pathKey = (commit: Commit, { author }: Commit): string => `${author} ${store.filesOf(commit).join()}`;
  return [...copies].flatMap(([maintained, { copies: found }]) => {
    const open = new Map<string, MainlineChange[]>();
    for (const change of changes.filter((each) => !found.has(each) && !maintained.contains(each)))
      for (const key of [pathKey(change.commit, change.members[0] ?? change.commit), ...(names.get(change) ?? [])])
        append(open, key, change);
    const explained = new Set([...found.values()].flat().map(({ oid }) => oid));
    return maintained.own
      .filter(({ oid }) => !explained.has(oid))
      .flatMap((commit) => {
        const groups = [pathKey(commit, commit), ...namesOf(commit)].map((key) => open.get(key) ?? []);
        const alike = groups.filter(({ length }) => length <= MOST_WITH_SAME_PATHS).flat();
        return alike.length ? [commit, ...alike.map((change) => change.commit)] : [];
      });
  });
}
