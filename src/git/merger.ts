// Merges and cherry-picks in memory. No driver or filter runs, and nothing but unreferenced objects is written.
import { writeFiles } from '../util/files';
import { readAttributes } from './attributes';
import { readConfig, withSettings, type Config } from './config';
import { attributeFiles, inEmptyWorkTree } from './emptyWorkTree';
import type { Git, Oid } from './git';
import type { Commit } from './log';
import { applyToIndex } from './mail';
import {
  driverNames,
  driverStandIns,
  filterNames,
  keepsOurs,
  withoutFilters,
  withTextMerges,
  type DrivenFile,
} from './mergeDrivers';
import { mergeTree, type MergedTree } from './mergeTree';
import { emptyTree, standInCommit, treeOf } from './objects';
import { isAtLeast, type Repository } from './repository';
import { gitDirOf } from './worktrees';

/**
 * `branch`: by the attributes of the side that is merged into, as if that were checked out.
 * `rebase`: the same, but no driver may drop a change.
 * `text`: line by line, whatever the attributes say. For the user's own edits, and for questions about content.
 */
export type MergeRules = 'branch' | 'rebase' | 'text';

export interface Trial extends MergedTree {
  /** Unless the driver keeps our side, `tree` has only a guess for these. */
  driven: DrivenFile[];
  /** Set when only git's own command can give the real result, and says why. */
  setting?: string;
}

const MAY_AFFECT_MERGES = /merge|binary|conflict-marker-size/;

export const parentOrEmpty = async (git: Git, commit: Commit): Promise<Oid> => commit.parents[0] ?? emptyTree(git);

export class Merger {
  constructor(
    readonly git: Git,
    private readonly gitDir: string,
    private readonly config: Config,
    private readonly rules: MergeRules,
  ) {}

  merge(ours: Oid, theirs: Oid): Promise<Trial> {
    return this.isolated(this.git, async (git) => {
      const options = await this.algorithmOption();
      const asIs = withSettings(git, [['merge.renormalize', 'false']]);
      const first = await mergeTree(asIs, ours, theirs, options);
      // Attributes count only for the few files that both sides changed, so those are found first.
      const paths = [...new Set([...first.merged, ...first.stages.keys()])];
      if (this.rules === 'text' || !paths.length) return { ...first, driven: [] };

      const files = await attributeFiles(this.git, ours, paths);
      const mayDiffer = this.renormalizes || files.some(({ content }) => MAY_AFFECT_MERGES.test(content.toString()));
      await writeFiles(git.cwd, files);
      const result = mayDiffer ? await mergeTree(git, ours, theirs, options) : first;
      const driven = [...(await this.drivenAmong(git, result.merged)), ...(await this.filteredAmong(git, paths))];
      return { ...result, driven, setting: this.settingThatNeedsFiles(driven) };
    });
  }

  /** A three-way merge of trees. Stand-in commits set the base, as `--merge-base` needs Git 2.40. */
  async threeWay(base: string, ours: string, theirs: string): Promise<Trial> {
    const root = await standInCommit(this.git, base, []);
    const sides = await Promise.all([
      standInCommit(this.git, ours, [root], 'ours'),
      standInCommit(this.git, theirs, [root], 'theirs'),
    ]);
    return this.merge(...sides);
  }

  async pick(commit: Commit, onto: Oid): Promise<Trial> {
    const [parent] = commit.parents;
    if (!parent) return this.threeWay(await emptyTree(this.git), onto, commit.oid);
    return this.merge(await standInCommit(this.git, onto, [parent], 'ours'), commit.oid);
  }

  async revert(commit: Commit, onto: Oid): Promise<Trial> {
    return this.threeWay(commit.oid, onto, await parentOrEmpty(this.git, commit));
  }

  /** Applies a patch to the temporary index of `index` as `git am -3` would: by merging, if it does not fit as it is. */
  apply(index: Git, patch: Buffer): Promise<{ complaint?: string; setting?: string }> {
    return this.isolated(index, async (git) => {
      if (!(await applyToIndex(git, patch))) return {};
      const mayDiffer = this.renormalizes || driverNames(this.config).length > 0;
      return {
        complaint: await applyToIndex(git, patch, true),
        setting: mayDiffer ? 'your merge settings' : undefined,
      };
    });
  }

  private get renormalizes(): boolean {
    return this.config.isTrue('merge.renormalize');
  }

  private isolated<T>(git: Git, work: (git: Git) => Promise<T>): Promise<T> {
    const { gitDir, config, rules } = this;
    const withoutDrivers =
      rules === 'text' ? withTextMerges(git, config) : withSettings(git, driverStandIns(config, rules === 'branch'));
    return inEmptyWorkTree(withSettings(withoutDrivers, withoutFilters(config)), gitDir, config, work);
  }

  /** From Git 2.47, merge and cherry-pick go by diff.algorithm. merge-tree has to be told. */
  private async algorithmOption(): Promise<string[]> {
    const algorithm = this.config.get('diff.algorithm');
    return algorithm && (await isAtLeast(this.git, 2, 47)) ? [`--strategy-option=diff-algorithm=${algorithm}`] : [];
  }

  private async drivenAmong(git: Git, paths: string[]): Promise<DrivenFile[]> {
    const { config, rules } = this;
    const defined = driverNames(config);
    if (!defined.length || !paths.length) return [];
    const values = await readAttributes(git, 'merge', paths);
    return paths.flatMap((path, i) => {
      const driver = values[i] === 'unspecified' ? config.get('merge.default') : values[i];
      if (!driver || !defined.includes(driver)) return [];
      const isKept = keepsOurs(config, driver);
      return isKept && rules === 'rebase' ? [] : { path, driver: `merge driver “${driver}”`, keepsOurs: isKept };
    });
  }

  /** To renormalize a file, git runs its filter on all three versions. */
  private async filteredAmong(git: Git, paths: string[]): Promise<DrivenFile[]> {
    const defined = this.renormalizes ? filterNames(this.config) : [];
    if (!defined.length) return [];
    const values = await readAttributes(git, 'filter', paths);
    return paths.flatMap((path, i) =>
      defined.includes(values[i] ?? '') ? { path, driver: `filter “${values[i]}”`, keepsOurs: false } : [],
    );
  }

  private settingThatNeedsFiles(driven: DrivenFile[]): string | undefined {
    const unsure = driven.find((file) => !file.keepsOurs);
    if (unsure) return `the ${unsure.driver}`;
    if (this.renormalizes) return 'merge.renormalize';
    return this.config.get('attr.tree') ? 'attr.tree' : undefined;
  }
}

/** For code that has read the configuration already. */
export function mergerFor(
  { repository, config, git = repository.git }: { repository: Repository; config: Config; git?: Git },
  rules: MergeRules = 'branch',
): Merger {
  return new Merger(git, repository.gitDir, config, rules);
}

/** For the user's own edits in the work tree of `git`. */
export async function textMerger(git: Git): Promise<Merger> {
  const [gitDir, config] = await Promise.all([gitDirOf(git), readConfig(git)]);
  return new Merger(git, gitDir, config, 'text');
}

/** Names the setting by which merges, cherry-picks, reverts and rebases use another strategy than a trial does. */
export const otherStrategy = (config: Config): string | undefined =>
  ['ort', undefined].includes(config.get('pull.twohead')) ? undefined : 'pull.twohead';

export const changesNothing = async (git: Git, { tree, conflicts }: Trial, onto: Oid): Promise<boolean> =>
  !conflicts.length && tree === (await treeOf(git, onto));
