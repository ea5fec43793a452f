// Which conflicts of a merge upwards this project usually settles by keeping the newer branch's side.
import { posix } from 'node:path';
import { CacheFile } from '../../git/cacheFile';
import { goOnWith } from '../../git/caught';
import type { FileChange } from '../../git/diff';
import type { Git, Oid } from '../../git/git';
import { probeObjects, readObjects } from '../../git/objects';
import type { Repository } from '../../git/repository';
import type { Stages } from '../../git/staging';
import { MB } from '../../util/bytes';
import { append } from '../../util/lists';
import { count } from '../../util/words';
import { isRegular } from '../conflicts';
import { changesOnlyNumbers, droppedIn, hunksOf, isCovered, type Hunk, type Hunks } from './hunks';
import { readPastMerges, type PastMerge } from './pastMerges';

const CACHE_VERSION = 2;
const MOST_CACHED = { outcomes: 3000, merges: 20 };
/** These keep the advice for one merge within a second or two. */
const MOST = { files: 20, mergesPerFile: 14, replays: 70, bytes: MB };
/** How many past conflicts in a row must have gone that way. Versions and dates need fewer than other text. */
const IN_A_ROW = { routine: 2, other: 4, enoughToQuote: 6 };
const DELETED = { cases: 2, share: 0.8 };

export interface MergeUp {
  /** The name of the branch that is merged into. */
  branch: string;
  newer: Oid;
  older: Oid;
  conflicts: ReadonlyMap<string, Stages>;
}

/** For each path with a usual resolution, the evidence for it. */
export type UsualResolutions = Map<string, string>;

/** How one past merge went for one file. Null when it had no conflict there. */
type PastResolution = {
  isRoutine: boolean;
  keptNewer: boolean;
  /** The kinds of the lines at stake that count by themselves. */
  kinds: string[];
} | null;

interface AdviceCache {
  outcomes: Record<string, PastResolution>;
  advice: Record<string, [string, string][]>;
}

/** `ChangeLog-12.5.md` is `ChangeLog-13.2.md` on the next branch. */
const pathKey = (path: string): string => path.replace(/\d+/g, '0');
const findFile = (files: FileChange[], path: string): FileChange | undefined =>
  files.find((file) => file.path === path) ?? files.find((file) => pathKey(file.path) === pathKey(path));
const isRoutine = (hunks: Hunk[]): boolean => hunks.every((hunk) => changesOnlyNumbers(hunk) || isCovered(hunk));
/** A number belongs to its own line: dropping a version says nothing about a dependency. Prose is new each time. */
function kindsAtStake(merge: Hunks): string[] {
  const routine = isRoutine(merge.hunks);
  return [...new Set(droppedIn(merge).flatMap(({ kind, isUpgrade }) => (isUpgrade || routine ? kind() : [])))];
}
const latest = <T>(values: Record<string, T>, most: number): Record<string, T> =>
  Object.fromEntries(Object.entries(values).slice(-most));

const editedBy = ({ brought }: PastMerge): string[] =>
  brought.filter(({ status }) => status === 'M').map(({ path }) => path);

function restoresFile(merge: PastMerge): boolean {
  const added = new Set(merge.taken.filter(({ status }) => status === 'A').map(({ path }) => path));
  return editedBy(merge).some((path) => added.has(path));
}

/** A file that was only moved has its change taken under the same name elsewhere. */
function editsLeftOut(merge: PastMerge): string[] {
  const nameKey = (path: string): string => pathKey(posix.basename(path));
  const taken = new Set(merge.taken.map(({ path }) => nameKey(path)));
  return editedBy(merge).filter((path) => !taken.has(nameKey(path)));
}

/** Empty where the history cannot be read, as in a partial clone that is offline. */
export async function usualResolutions(repository: Repository, git: Git, merge: MergeUp): Promise<UsualResolutions> {
  if (!merge.conflicts.size) return new Map();
  const file = new CacheFile<AdviceCache>(repository, 'resolutions', CACHE_VERSION);
  const { outcomes, advice } = file.read() ?? { outcomes: {}, advice: {} };
  const key = `${merge.branch} ${merge.newer} ${merge.older} ${merge.conflicts.size}`;
  if (advice[key]) return new Map(advice[key]);
  const found = await new Adviser(git, merge, outcomes).advise().catch(goOnWith(undefined));
  if (!found) return new Map();
  await file.write({
    outcomes: latest(outcomes, MOST_CACHED.outcomes),
    advice: latest({ ...advice, [key]: [...found] }, MOST_CACHED.merges),
  });
  return found;
}

class Adviser {
  private past: PastMerge[] = [];
  private readonly byPath = new Map<string, PastMerge[]>();
  private replays = 0;

  constructor(
    private readonly git: Git,
    private readonly merge: MergeUp,
    private readonly outcomes: AdviceCache['outcomes'],
  ) {}

  async advise(): Promise<UsualResolutions> {
    const { conflicts, newer, older } = this.merge;
    this.past = await readPastMerges(this.git, newer, older);
    for (const merge of this.past)
      for (const key of new Set(merge.brought.map(({ path }) => pathKey(path)))) append(this.byPath, key, merge);
    const deleted = [...conflicts].filter(([, stages]) => stages[1] && !stages[2] && stages[3]).map(([path]) => path);
    const stayDeleted = deleted.length ? await this.deletedFilesEvidence() : undefined;
    const found: UsualResolutions = new Map(stayDeleted ? deleted.map((path) => [path, stayDeleted]) : []);
    const edited = [...conflicts].filter(
      ([path, stages]) => isRegular(stages[2]?.mode) && isRegular(stages[3]?.mode) && this.mergesBringing(path).length,
    );
    await Promise.all(
      edited.slice(0, MOST.files).map(async ([path, stages]) => {
        const evidence = await this.editedFileEvidence(path, stages);
        if (evidence) found.set(path, evidence);
      }),
    );
    return found;
  }

  private mergesBringing(path: string): PastMerge[] {
    return this.byPath.get(pathKey(path)) ?? [];
  }

  /** Each such file is a new one, so they are counted together. */
  private async deletedFilesEvidence(): Promise<string | undefined> {
    const restored = this.past.filter(restoresFile).length;
    const dropped = this.past.flatMap((merge) => editsLeftOut(merge).map((path) => ({ merge, path })));
    const present = await probeObjects(
      this.git,
      dropped.map(({ merge, path }) => `${merge.oid}:${path}`),
    );
    const stayed = new Set(dropped.filter((_, i) => !present[i]).map(({ merge }) => merge)).size;
    const all = stayed + restored;
    if (stayed < DELETED.cases || stayed < DELETED.share * all) return undefined;
    return `${stayed} of ${count(all, 'recent merge')} left out a change to a file that ${this.merge.branch} had deleted`;
  }

  /** Conflicts in version numbers are compared only with earlier ones in numbers, and conflicts in code with those in code. */
  private async editedFileEvidence(path: string, stages: Stages): Promise<string | undefined> {
    const now = await this.hunksOf(stages[2]?.oid, stages[1]?.oid, stages[3]?.oid);
    if (!now?.hunks.length) return undefined;
    const routine = isRoutine(now.hunks);
    const neverDropped = new Set(kindsAtStake(now));
    let [kept, isUnbroken] = [0, true];
    for (const merge of this.mergesBringing(path).slice(0, MOST.mergesPerFile)) {
      const outcome = await this.outcomeOf(merge, path);
      if (outcome?.isRoutine !== routine) continue;
      isUnbroken = outcome.keptNewer;
      if (!isUnbroken) break;
      kept++;
      for (const kind of outcome.kinds) neverDropped.delete(kind);
      if (kept >= IN_A_ROW.enoughToQuote && !neverDropped.size) break;
    }
    if (neverDropped.size) return undefined;
    const isUsual = routine ? kept >= IN_A_ROW.routine || (kept > 0 && isUnbroken) : kept >= IN_A_ROW.other;
    return isUsual ? `the last ${kept > 1 ? `${kept} merges` : 'merge'} kept ${this.merge.branch}’s side` : undefined;
  }

  private async outcomeOf(merge: PastMerge, path: string): Promise<PastResolution> {
    const key = `${merge.oid} ${path}`;
    if (key in this.outcomes) return this.outcomes[key] ?? null;
    const brought = findFile(merge.brought, path);
    const taken = findFile(merge.taken, path);
    const wasUntouched = taken?.oldOid === brought?.oldOid;
    if (!brought || wasUntouched || this.replays++ >= MOST.replays) return null;
    // A merge that took nothing of the file has the newer branch's version.
    const unchanged = taken
      ? []
      : await probeObjects(this.git, [`${merge.oid}:${path}`, `${merge.oid}:${brought.path}`]);
    const replay = await this.hunksOf(taken?.oldOid ?? unchanged.find(Boolean)?.oid, brought.oldOid, brought.oid);
    const [result] = taken && replay?.hunks.length ? await readObjects(this.git, [taken.oid]) : [];
    const keptNewer = !taken || result?.content.toString('latin1') === replay?.keepingNewer;
    const outcome = replay?.hunks.length
      ? { isRoutine: isRoutine(replay.hunks), keptNewer, kinds: kindsAtStake(replay) }
      : null;
    this.outcomes[key] = outcome;
    return outcome;
  }

  private async hunksOf(newer?: Oid, base?: Oid, older?: Oid): Promise<Hunks | undefined> {
    return newer && older ? hunksOf(this.git, newer, base, older, MOST.bytes) : undefined;
  }
}
