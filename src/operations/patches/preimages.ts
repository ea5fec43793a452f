// `git am -3` merges a patch only if it has the files that the patch was made from. For all but the first patch to
// touch a file, those exist only in the author's clone, so they are made again here.
import { join } from 'node:path';
import type { Git, Oid } from '../../git/git';
import { applyToIndex } from '../../git/mail';
import { loadTree, withTemporaryIndex } from '../../git/staging';
import { withTemporaryFolder } from '../../util/files';
import type { Patch } from './mails';

async function appliesTo(index: Git, { readings }: Patch): Promise<boolean> {
  for (const { bytes } of readings) if (!(await applyToIndex(index, bytes))) return true;
  return false;
}

/** On the blobs that its index lines name, if this clone has them. */
function applyToOwnBlobs(git: Git, patch: Patch): Promise<void> {
  return withTemporaryFolder(async (folder) => {
    const file = join(folder, 'index');
    const input = patch.readings.at(-1)?.bytes;
    const { code } = await git.run(['apply', `--build-fake-ancestor=${file}`], { input, ok: 'any' });
    if (!code) await appliesTo(git.with({ env: { GIT_INDEX_FILE: file } }), patch);
  });
}

/** Applies the series where it was made, which stores each version of its files. No commit or ref is made. */
export function recreatePreimages(git: Git, patches: Patch[], baseCommit?: Oid): Promise<void> {
  return withTemporaryIndex(git, false, async (index) => {
    if (baseCommit) await loadTree(index, baseCommit);
    for (const patch of patches) if (!baseCommit || !(await appliesTo(index, patch))) await applyToOwnBlobs(git, patch);
  });
}
