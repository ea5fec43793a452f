import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { changedFiles } from '../../git/diff';
import { refusal } from '../../git/errors';
import type { Git, Oid } from '../../git/git';
import { writeMaildir } from '../../git/mail';
import { mergerFor, type Merger } from '../../git/merger';
import { LONG_ID_LENGTH, shortOid } from '../../git/refs';
import { stateFolder } from '../../git/repository';
import { loadTree, unmergedPaths, withTemporaryIndex, writeTree } from '../../git/staging';
import { required } from '../../util/required';
import { count } from '../../util/words';
import type { Snapshot } from '../../workflow/snapshot';
import { AM_HOOKS, amArguments, amSetting } from '../engine/steps/am';
import { addOnBranch, COMMITS_SHOWN } from '../plan/onBranch';
import type { AmStep, Plan } from '../plan/plan';
import { PlanBuilder } from '../plan/planBuilder';
import { readSeries, type Patch } from './mails';
import { recreatePreimages } from './preimages';

interface Tried {
  reading: Patch['readings'][number];
  tree?: Oid;
  conflicts: string[];
  complaint?: string;
  /** Why the patch has to be applied in a checkout. */
  setting?: string;
  /** It gave exactly the blobs that the patch's index lines announce. */
  exact: boolean;
}

async function tryReading(merger: Merger, git: Git, onto: Oid, reading: Tried['reading']): Promise<Tried> {
  await loadTree(git, onto);
  const { complaint, setting } = await merger.apply(git, reading.bytes);
  if (complaint) return { reading, complaint, conflicts: await unmergedPaths(git), exact: false };
  const tree = await writeTree(git);
  const made = (await changedFiles(git, { from: onto, to: tree })).map(({ oid }) => oid);
  const announced = [...reading.bytes.toString('latin1').matchAll(/^index [0-9a-f]+\.\.([0-9a-f]+)/gm)].map(
    ([, id = '']) => id,
  );
  return {
    reading,
    tree,
    setting,
    conflicts: [],
    exact: announced.length > 0 && announced.every((id) => made.some((oid) => oid.startsWith(id))),
  };
}

/** The reading that reproduces the author's files; failing that, the cleanest one that applies. */
async function bestReading(merger: Merger, git: Git, onto: Oid, { readings }: Patch): Promise<Tried> {
  const tried: Tried[] = [];
  for (const reading of readings) tried.push(await tryReading(merger, git, onto, reading));
  return (
    tried.find(({ exact }) => exact) ??
    tried.findLast(({ tree }) => tree) ??
    tried.findLast(({ conflicts }) => conflicts.length) ??
    required(tried.at(-1), 'a reading of the patch')
  );
}

const QUOTED_LENGTH = 80;

function noteRemarks(builder: PlanBuilder, { subject, remarks }: Patch): void {
  if (!remarks) return;
  const start = remarks.length > QUOTED_LENGTH ? `${remarks.slice(0, QUOTED_LENGTH)}…` : remarks;
  builder.warn(`“${subject}” has text after a line of ---, which stays out of its message: “${start}”`);
}

/** `base` is a branch, or the series’ own base commit. */
export async function planApplyPatches(snapshot: Snapshot, files: string[], name: string, base: string): Promise<Plan> {
  const builder = new PlanBuilder(snapshot, `Apply patches to ${name}`);
  const { patches, baseCommit } = await readSeries(builder.git, files);
  const start = base === baseCommit ? { label: shortOid(base), oid: base } : await builder.source(base);
  await recreatePreimages(builder.git, patches, baseCommit);
  await builder.create(name, start);
  const conflicts: string[] = [];
  const mails: Buffer[] = [];
  const merger = mergerFor({ ...snapshot, git: builder.git }, 'rebase');
  let setting = amSetting(snapshot.config);
  await withTemporaryIndex(builder.git, false, async (git) => {
    let tree = start.oid;
    for (const patch of patches) {
      const tried = await bestReading(merger, git, tree, patch);
      const isUnmergeable = !!tried.complaint && !tried.conflicts.length;
      // After a conflict, a patch may well need the resolution.
      if (isUnmergeable && !conflicts.length && mails.length)
        builder.warn(
          `“${patch.subject}” does not apply. The series stops there, for you to make its change or skip it.`,
        );
      if (isUnmergeable && !mails.length) {
        const hint =
          'It was made for another version, or a mail program has wrapped its lines or changed its white space.';
        throw refusal(`“${patch.subject}” does not apply to ${start.label}.`, hint, tried.complaint);
      }
      if (tried.reading.latin1 && !tried.exact)
        builder.warn(`“${patch.subject}” is not UTF-8, and was read as Latin-1. Check its accents.`);
      noteRemarks(builder, patch);
      setting ??= tried.setting;
      conflicts.push(...tried.conflicts);
      mails.push(Buffer.concat([Buffer.from(patch.head), tried.reading.bytes]));
      tree = tried.tree ?? tree;
    }
  });

  // The cleaned mails must outlive this window, since a conflict can pause the plan.
  const folder = join(
    stateFolder(snapshot.repository),
    'mail',
    createHash('sha1').update(Buffer.concat(mails)).digest('hex').slice(0, LONG_ID_LENGTH),
  );
  await writeMaildir(folder, mails);
  const shown = {
    commits: patches.slice(0, COMMITS_SHOWN).map(({ subject }) => ({ oid: '(new)', subject })),
    commitCount: patches.length,
  };
  const sentence = `Apply ${count(patches.length, 'patch', 'patches')} to ${name}`;
  const step: AmStep = { kind: 'am', sentence, commands: [], branch: name, mailboxes: [folder], ...shown };
  const attempt = {
    conflicts: [...new Set(conflicts)],
    hooks: AM_HOOKS,
    setting,
  };
  await addOnBranch(builder, step, [amArguments(step.mailboxes)], { ...attempt, tip: start.oid, tree: start.oid });
  return builder.finish();
}
