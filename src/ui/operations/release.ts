import { dirname } from 'node:path';
import { planFeatureRelease, planMaintenanceRelease, type ReleaseOptions } from '../../operations/releases/release';
import { previousRelease, releaseKind, suggestVersion } from '../../operations/releases/versions';
import { activeBranches, stableBranches } from '../../workflow/layout';
import { requireLane, type Snapshot } from '../../workflow/snapshot';
import type { App } from '../app';
import { ask, pickMany, pickOne, pickPaths } from '../common/pick';
import type { Target } from '../common/target';
import type { Session } from '../repositories/openRepository';
import { prepareShared, propose } from './perform';

function chooseLane(snapshot: Snapshot): Promise<string> {
  const choices = stableBranches(snapshot)
    .toReversed()
    .map((lane) => ({
      label: `${releaseKind(snapshot, lane) === 'feature' ? 'Feature' : 'Maintenance'} release from ${lane.name}`,
      description: suggestVersion(snapshot, lane, releaseKind(snapshot, lane)),
      icon: 'tag',
      value: lane.name,
    }));
  return pickOne('Release', choices);
}

export async function release(app: App, session: Session, target: Target): Promise<void> {
  const snapshot = await prepareShared(session);
  const lane = requireLane(snapshot, target.branch ?? (await chooseLane(snapshot)));
  const kind = releaseKind(snapshot, lane);
  const previous = previousRelease(snapshot, lane)?.name;
  const tag = await ask(
    `Release from ${lane.name}`,
    `The tag${previous ? `. The last release here was ${previous}` : ''}`,
    suggestVersion(snapshot, lane, kind),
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
  const [folder] = writes ? await pickPaths('The folder for the release files', dirname(session.root), 'folder') : [];
  const options = { branch: lane.name, tag, folder, ...Object.fromEntries(extras.map((extra) => [extra, true])) };
  await propose(app, session, () =>
    (kind === 'feature' ? planFeatureRelease : planMaintenanceRelease)(snapshot, options),
  );
}
