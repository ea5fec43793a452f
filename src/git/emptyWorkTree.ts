// Git takes attributes from the folder that it runs in. In an empty one, they are those that are put there.
import { isAbsolute, join } from 'node:path';
import { parentsOf, withTemporaryFolder } from '../util/files';
import { withSettings, type Config, type Setting } from './config';
import type { Git } from './git';
import { readFiles, type TreeFile } from './objects';

/** Runs `work` on the same repository, with no files and no index unless `git` has a temporary one. */
export function inEmptyWorkTree<T>(
  git: Git,
  gitDir: string,
  config: Config,
  work: (git: Git) => Promise<T>,
): Promise<T> {
  const settings: Setting[] = [
    ['core.fsmonitor', 'false'],
    ['attr.tree', ''],
  ];
  const ownFile = config.get('core.attributesfile');
  if (ownFile && !isAbsolute(ownFile) && !/^[~%]/.test(ownFile))
    settings.push(['core.attributesFile', join(git.cwd, ownFile)]);
  return withTemporaryFolder((folder) => {
    const index = git.options.env?.GIT_INDEX_FILE ?? join(folder, 'no-index');
    const env = { GIT_DIR: gitDir, GIT_WORK_TREE: folder, GIT_INDEX_FILE: index };
    return work(withSettings(git.at(folder).with({ env }), settings));
  });
}

/** Git refuses to check such a path out, and it would lead out of the folder. */
const isUnsafe = (path: string): boolean => path.split(/[/\\]/).some((part) => /^(\.\.|\.git)$/i.test(part));

/** The .gitattributes files of `tree` that can apply to the paths. */
export function attributeFiles(git: Git, tree: string, paths: readonly string[]): Promise<TreeFile[]> {
  const folders = new Set(paths.filter((path) => !isUnsafe(path)).flatMap(parentsOf));
  const names = ['.gitattributes', ...[...folders].map((folder) => `${folder}/.gitattributes`)];
  return readFiles(git, tree, names);
}
