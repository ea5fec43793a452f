// What a feature release and a patch release share.
import { existsSync } from 'node:fs';
import { basename, join } from 'node:path';
import { refusal } from '../../git/errors';
import { not } from '../../git/log';
import { behindServer } from '../../git/remote';
import { count } from '../../util/words';
import { compareReleases, parseRelease } from '../../workflow/branches/releases';
import type { BranchStatus, Snapshot } from '../../workflow/snapshot';
import type { PlanBuilder, Source } from '../plan/planBuilder';
import { runStep } from '../plan/steps';
import { projectRemote } from '../pushes/destination';
import { serverRefs } from '../pushes/server';
import { releaseTool, type ReleaseChoices } from './choreSteps';
import { prepareRelease, type Preparation } from './preparation';
import { unmergedOlder } from './readiness';
import { requireUnreleased } from './tag';
import { previousRelease, type ReleaseKind } from './versions';

export interface ReleaseOptions extends ReleaseChoices {
  /** For a patch release: end with one push of the branches and the tag. */
  push?: boolean;
  /** After that, put the notes on the forge as a draft. */
  draft?: boolean;
  /** For a feature release: rewind the testing branch and merge its surviving topics again. */
  rebuildTesting?: boolean;
  /** The folder for the short log and the archive. */
  folder?: string;
  shortLog?: boolean;
  archive?: boolean;
}

/** Refuses a release that could not be pushed, and a feature release that would lose an older branch's fixes. */
export async function requireReleasable(snapshot: Snapshot, branch: BranchStatus, kind: ReleaseKind): Promise<void> {
  const { name, ahead, behind, remote, tip } = branch;
  if (remote && ahead && behind) throw behindServer(remote.remote, name);
  const [unmerged] = kind === 'feature' ? await unmergedOlder(snapshot, branch, tip) : [];
  if (!unmerged) return;
  const [older, missing] = unmerged;
  const message = `${name} lacks ${count(missing, 'commit')} of ${older}, so the release would lose those fixes.`;
  throw refusal(message, 'Merge upwards first.').offering('mergeUp');
}

async function warnAboutTag(builder: PlanBuilder, branch: BranchStatus, tag: string): Promise<void> {
  const { snapshot } = builder;
  const [release, last, remote] = [parseRelease(tag), previousRelease(snapshot, branch), projectRemote(snapshot)];
  if (release && last && compareReleases(release, last) < 0)
    builder.warn(`${tag} is lower than ${last.name}, which ${branch.name} has had.`);
  if (remote && !snapshot.isOffline && (await serverRefs(snapshot, remote)).isFromLastFetch)
    builder.warn(`${remote} could not be asked whether it has ${tag} already.`);
}

/** A request starts from the branch as the project has it, and its tag goes there too. */
export async function beginRelease(
  builder: PlanBuilder,
  branch: BranchStatus,
  kind: ReleaseKind,
  options: ReleaseOptions,
): Promise<{ start: Source; preparation: Preparation }> {
  const { snapshot, git, plan } = builder;
  const { tag, byRequest } = options;
  await requireReleasable(snapshot, branch, kind);
  await requireUnreleased(snapshot, tag, branch.name);
  const start = await (byRequest ? builder.published(branch.name) : builder.source(branch.name));
  if (byRequest && branch.ahead)
    builder.warn(`The release lacks your ${count(branch.ahead, 'unpushed commit')} on ${branch.name}.`);
  await warnAboutTag(builder, branch, tag);
  const preparation = await prepareRelease(snapshot, git, start.oid, options);
  const { draft, changelogs, tagStyle, changes, lacksNotes } = preparation;
  plan.release = {
    draft,
    notesGoTo: [...changelogs, ...(tagStyle.hasNotes ? ['the tag'] : [])],
    isEmpty: !changes.length,
    lacksNotes: lacksNotes && !releaseTool(snapshot),
  };
  return { start, preparation };
}

export function addFiles(builder: PlanBuilder, branch: BranchStatus, { rev }: Source, options: ReleaseOptions): void {
  const { tag, folder, shortLog, archive } = options;
  const { repository, refs } = builder.snapshot;
  const stem = `${basename(repository.root)}-${tag.replace(/^v(?=\d)/, '').replaceAll('/', '-')}`;
  const write = (what: string, name: string, args: string[]): void => {
    const output = join(folder ?? repository.root, name);
    if (existsSync(output))
      throw refusal(`${output} already exists.`, 'Move it away, or choose another folder.').offering('retry');
    builder.add(runStep(`Write ${what} to ${output}`, args, { output }));
  };
  const previous = refs.tags.get(previousRelease(builder.snapshot, branch)?.name ?? '');
  const range = [rev, ...(previous ? [not(previous)] : [])];
  if (shortLog)
    write('a short log', `${stem}-shortlog.txt`, ['shortlog', '--no-merges', '--encoding=UTF-8', ...range, '--']);
  if (archive) write('a source archive', `${stem}.tar.gz`, ['archive', '--format=tar.gz', `--prefix=${stem}/`, rev]);
}
