import { planMergeFromUrl } from '../../operations/mergeFromUrl';
import { activeBranches, mainline } from '../../workflow/layout';
import { chooseBranch } from '../common/choose';
import { ask } from '../common/questions';
import type { Invocation } from '../invocation';
import { prepare, previewAndRun } from './perform';

export async function mergeFromUrl({ app, repo, target }: Invocation): Promise<void> {
  const snapshot = await prepare(repo);
  // A pull request gives the address and the branch on one line.
  const [url = '', given] = (
    await ask('Merge a topic from a URL', 'The address of the repository, and then the branch')
  ).split(/\s+(?=[^\s/\\]\S*$)/);
  const branch = target.branch ?? given ?? (await ask('Merge a topic from a URL', 'The branch'));
  const branches = activeBranches(snapshot);
  const into =
    target.into ??
    (await chooseBranch(
      `Merge ${branch} into which branch?`,
      branches,
      (branches.find(({ role }) => role === 'testing') ?? mainline(snapshot))?.name,
    ));
  await previewAndRun(app, repo, () => planMergeFromUrl(snapshot, url, branch, into));
}
