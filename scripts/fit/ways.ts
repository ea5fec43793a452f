// Replays the past conflicts of other projects, and writes how often their maintainers did as a proposal does.
// Usage: tsx scripts/fit/ways.ts CLONES
import { writeFileSync } from 'node:fs';
import { pastBackports, pastMergesUp } from '../../src/conflicts/record/pastChanges';
import { tally } from '../../src/conflicts/record/record';
import { replayAll, type Replay } from '../../src/conflicts/record/replay';
import { branchesOf, PROJECTS, repositoryIn } from './projects';

/** The projects on which proposals are scored afterwards are not among these. */
const COUNTED =
  /sqlalchemy|rails|containerd|openvpn|pytest|cinder|kamailio|ansible|etcd|redis|longhorn|rclcpp|phpunit|symfony|dbal|spring-boot|flask|silverstripe|jackson|api-platform/;
const MOST = { branches: 5, changes: 300, ofOneProject: 30 };

async function main(clones = ''): Promise<void> {
  const all: Replay[] = [];
  for (const project of PROJECTS.filter(({ name }) => COUNTED.test(name))) {
    const git = repositoryIn(clones, project.name);
    const { mainline, older, mergesUp } = await branchesOf(git, project);
    const tips = [...older.slice(-MOST.branches), mainline].map(({ tip }) => tip).filter(Boolean);
    const replays = new Map<string, Replay[]>();
    for (const [i, tip] of tips.slice(0, -1).entries()) {
      const changes = mergesUp
        ? await pastMergesUp(git, tips[i + 1] ?? '', tip, MOST.changes)
        : await pastBackports(git, tip, mainline.tip, MOST.changes);
      const unseen = changes.filter(({ result }) => !replays.has(result));
      for (const [result, each] of await replayAll(git, unseen, mergesUp)) replays.set(result, each);
    }
    const own = [...replays.values()].flat();
    console.log(project.name, JSON.stringify(Object.fromEntries(tally(own))));
    // One busy project must not stand for all.
    for (const way of tally(own).keys()) all.push(...own.filter(([each]) => each === way).slice(0, MOST.ofOneProject));
  }
  const lines = [...tally(all)].sort().map(([way, counts]) => `  "${way}": [${counts.join(', ')}]`);
  writeFileSync('src/conflicts/record/elsewhere.json', `{\n${lines.join(',\n')}\n}\n`);
}

void main(process.argv[2]);
