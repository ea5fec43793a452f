// The steps that commit a release's version and notes, and tag the result.
import { difference } from 'es-toolkit/array';
import { withTrailers } from '../../git/commit';
import { badInput } from '../../git/errors';
import type { Oid } from '../../git/git';
import { countCommits, not, readCommit } from '../../git/log';
import { commitTree } from '../../git/objects';
import { HEADS, TAGS, withSubject } from '../../git/refs';
import { editTree } from '../../git/staging';
import { count } from '../../util/words';
import type { Layout } from '../../workflow/layout';
import { addCommit } from '../plan/addCommits';
import { checkStep } from '../plan/checks';
import type { PlanBuilder, Source } from '../plan/planBuilder';
import type { Chore, Preparation } from './preparation';
import { addTag } from './tag';

/** A personal setting, since it is run. */
export const TOOL_KEY = 'branchwise.releasecommand';
const MOST_LINES_SHOWN = 3;

export interface ReleaseChoices {
  branch: string;
  tag: string;
  /** Commits for the branch go by pull request. */
  byRequest?: boolean;
  /** In place of the draft. */
  notes?: string;
  /** Stop before the tag, for what Branchwise cannot write. */
  pause?: boolean;
  /** Although the earlier tags are signed. */
  unsigned?: boolean;
}

export const releaseTool = ({ config }: Layout): string | undefined => config.get(TOOL_KEY)?.trim() || undefined;

export const needsCommit = (layout: Layout, { versionCommit, madeBy }: Preparation): boolean =>
  versionCommit.files.paths.length > 0 || (!!releaseTool(layout) && !madeBy);

const messageFor = ({ git }: PlanBuilder, { subject, signOff }: Chore): Promise<string> =>
  withTrailers(git, `${subject}\n`, { signOff });

/** Returns the commit that the step copies, and the blob of each file. */
export async function addChore(
  builder: PlanBuilder,
  chore: Chore,
  branch: string,
): Promise<{ commit: Oid; files: Record<string, Oid> }> {
  const { git } = builder;
  const { subject, files } = chore;
  const entries = await files.write();
  const commit = await commitTree(
    git,
    await editTree(git, files.base, entries),
    [files.base],
    await messageFor(builder, chore),
  );
  builder.keep(commit);
  const step = await addCommit(builder, await readCommit(git, commit), branch);
  const edits = files.paths.map((path) => [path, files.newLines(path).filter(Boolean).slice(0, MOST_LINES_SHOWN)]);
  if (step) Object.assign(step, { sentence: `Commit “${subject}” on ${branch}`, edits, commits: [], commitCount: 0 });
  return { commit, files: Object.fromEntries(entries.map(({ path, oid }) => [path, oid])) };
}

async function addTool(
  builder: PlanBuilder,
  tool: string,
  { edit, versionCommit }: Preparation,
  branch: string,
  tag: string,
): Promise<void> {
  const version = edit.version.join('.');
  if (!version) throw badInput(`${tag} has no version for your release command.`, 'Choose a name such as v1.2.3.');
  await builder.assumeCommit(branch, versionCommit.subject);
  // The version is nothing but digits and dots, so it is safe in a shell.
  const step = checkStep(branch, { command: tool.replaceAll('{version}', version) });
  builder.add({ ...step, prepares: { tag, message: await messageFor(builder, versionCommit) } });
}

export async function addVersion(
  builder: PlanBuilder,
  preparation: Preparation,
  branch: string,
  choices: ReleaseChoices,
): Promise<void> {
  const { snapshot, plan } = builder;
  const { versionCommit, madeBy, remarks } = preparation;
  const tool = madeBy ? undefined : releaseTool(snapshot);
  if (tool) {
    await addTool(builder, tool, preparation, branch, choices.tag);
    if (plan.release) plan.release.notesGoTo = difference(plan.release.notesGoTo, preparation.changelogs);
  } else {
    for (const remark of remarks) builder.warn(remark);
    const made = versionCommit.files.paths.length > 0 && (await addChore(builder, versionCommit, branch));
    if (made && plan.release) plan.release.versionCommit = { subject: versionCommit.subject, ...made };
  }
  if (!choices.pause) return;
  await builder.target(branch);
  builder.add(checkStep(branch, {}));
}

/** Tags `branch` as the steps leave it, or else `start`. Returns the release, for later steps to name. */
export async function addReleaseTag(
  builder: PlanBuilder,
  preparation: Preparation,
  on: { branch?: string; start: Source },
  choices: ReleaseChoices,
): Promise<Source> {
  const { tagStyle, summary, madeBy } = preparation;
  const { branch, start } = on;
  const later = madeBy ? await countCommits(builder.git, [start.oid, not(madeBy.oid)], ['--no-merges']) : 0;
  if (madeBy) builder.warn(`${withSubject(madeBy)} has prepared this release already.`);
  if (later) builder.warn(`The release also gets ${count(later, 'commit')} that its notes may not mention.`);
  const { oid } = branch ? await builder.source(branch) : start;
  const style = { ...tagStyle, isSigned: tagStyle.isSigned && !choices.unsigned };
  if (style.isSigned && !builder.snapshot.config.get('user.signingkey'))
    builder.warn(
      'The tag is signed like the last one. user.signingKey is not set, so git will look for a key by your address.',
    );
  await addTag(builder, choices.tag, { label: start.label, rev: branch ? HEADS + branch : oid }, style, summary);
  if (branch) builder.nameStandIn(oid, TAGS + choices.tag);
  return { label: start.label, oid, rev: branch ? TAGS + choices.tag : oid };
}

export async function addTagOnBranch(
  builder: PlanBuilder,
  preparation: Preparation,
  start: Source,
  options: ReleaseChoices,
): Promise<Source> {
  const isChanged = !options.byRequest && (options.pause || needsCommit(builder.snapshot, preparation));
  await addVersion(builder, preparation, options.branch, { ...options, pause: isChanged && options.pause });
  return addReleaseTag(builder, preparation, { branch: isChanged ? options.branch : undefined, start }, options);
}
