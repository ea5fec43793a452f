import { dirname } from 'node:path';
import {
  planFeatureRelease,
  planMaintenanceRelease,
  requireNewTag,
  requireReleasable,
  type ReleaseOptions,
} from '../../operations/releases/release';
import { previousRelease, releaseKind, suggestVersion } from '../../operations/releases/versions';
import { activeBranches, stableBranches } from '../../workflow/layout';
import { requireIntegrationBranch, type Snapshot } from '../../workflow/snapshot';
import { ask, pickMany, pickOne, pickPaths } from '../common/questions';
import type { Invocation } from '../invocation';
import { prepareShared, previewAndRun } from './perform';

function chooseReleaseBranch(snapshot: Snapshot): Promise<string> {
  const choices = stableBranches(snapshot)
    .toReversed()
    .map((branch) => ({
      label: `${releaseKind(snapshot, branch) === 'feature' ? 'Feature' : 'Maintenance'} release from ${branch.name}`,
      description: suggestVersion(snapshot, branch, releaseKind(snapshot, branch)),
      icon: 'tag',
      value: branch.name,
    }));
  return pickOne('Release', choices);
}

export async function release({ app, repo, target }: Invocation): Promise<void> {
  const snapshot = await prepareShared(repo);
  const branch = requireIntegrationBranch(snapshot, target.branch ?? (await chooseReleaseBranch(snapshot)));
  const kind = releaseKind(snapshot, branch);
  await requireReleasable(snapshot, branch, kind);
  const previous = previousRelease(snapshot, branch)?.name;
  const tag = await ask(
    `Release from ${branch.name}`,
    `The tag${previous ? `. The last release here was ${previous}` : ''}`,
    suggestVersion(snapshot, branch, kind),
    { check: (name) => requireNewTag(snapshot, name) },
  );
  const testing = kind === 'feature' && activeBranches(snapshot).find(({ role }) => role === 'testing');
  const extras = await pickMany<keyof ReleaseOptions>(
    `Anything else for ${tag}?`,
    [
      ...(testing
        ? [
            {
              label: `Rewind and rebuild ${testing.name}`,
              description: 'from its surviving topics, with a draft announcement',
              value: 'rebuildTesting' as const,
            },
          ]
        : []),
      { label: 'Write a short log', description: 'the commits since the last release, by author', value: 'shortLog' },
      { label: 'Write a source archive', description: '.tar.gz', value: 'archive' },
    ],
    'Tick any, or just press Enter',
    true,
  );
  const writes = extras.includes('shortLog') || extras.includes('archive');
  const [folder] = writes ? await pickPaths('The folder for the release files', dirname(repo.root), 'folder') : [];
  const options = { branch: branch.name, tag, folder, ...Object.fromEntries(extras.map((extra) => [extra, true])) };
  await previewAndRun(app, repo, () =>
    (kind === 'feature' ? planFeatureRelease : planMaintenanceRelease)(snapshot, options),
  );
}
