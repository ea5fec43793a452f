// Decides which proposals are sure. Each starts as one to check, and nothing that its maker knows counts in its favour.
import { goOnWith } from '../../git/caught';
import { probeObjects, readObjects } from '../../git/objects';
import { MB } from '../../util/bytes';
import { isRegular } from '../conflicts';
import type { ConflictedMerge, Proposal, ProposedFile, Suggestion } from '../proposals/proposal';
import { doubtAboutRecord, readRecord } from '../record/record';
import { nameOfWay } from '../record/ways';
import { verifyAbsent } from './absentFile';
import { verifyCopy } from './adaptedCopy';
import { verifyText } from './textFile';
import type { FourVersions } from './versions';

const UNCHECKED = 'Branchwise could not check it.';

/** Takes names of objects. One that is missing is an empty file. Undefined where any is binary or too large. */
async function readTexts(
  { git }: ConflictedMerge,
  names: FourVersions<string | undefined>,
): Promise<FourVersions<Buffer> | undefined> {
  const wanted = [names.base, names.target, names.changed, names.result].map((name) => name ?? '');
  if ((await probeObjects(git, wanted)).some((blob) => blob && (blob.type !== 'blob' || blob.size > MB)))
    return undefined;
  const [base, target, changed, result] = (await readObjects(git, wanted)).map(
    (blob) => blob?.content ?? Buffer.alloc(0),
  );
  if (!base || !target || !changed || !result) return undefined;
  return [base, target, changed, result].some((text) => text.includes(0))
    ? undefined
    : { base, target, changed, result };
}

async function verifyFile(
  merge: ConflictedMerge,
  path: string,
  names: FourVersions<string | undefined>,
): Promise<string | undefined> {
  const texts = await readTexts(merge, names);
  if (!texts) return 'The file is binary or very large, so its lines were not checked.';
  if (!names.target && !names.result) return verifyAbsent(merge, path, texts.base, texts.changed);
  return verifyText(texts, { path, branch: merge.target.name, isUpwards: merge.isUpwards });
}

/** With a copy, that is the change: its edits must be where it has them. */
async function verifyFromCopy(
  merge: ConflictedMerge,
  { copy, files }: Suggestion & Required<Pick<Suggestion, 'copy'>>,
): Promise<string | undefined> {
  let doubt = await verifyCopy(merge, copy);
  for (const { path, entry } of files) {
    const names = {
      base: `${copy.oid}^:${path}`,
      target: `${merge.target.oid}:${path}`,
      changed: `${copy.oid}:${path}`,
    };
    doubt ??= await verifyFile(merge, path, { ...names, result: entry?.oid });
  }
  return doubt;
}

/** Git takes a rename, a mode or an attribute for a conflict too, and no line shows what to do about those. */
async function verifyStages(
  merge: ConflictedMerge,
  { path, files: [own, other] }: Suggestion,
): Promise<string | undefined> {
  const { 1: base, 2: ours, 3: theirs } = merge.conflicts.get(path) ?? {};
  if (!theirs || ![ours ?? theirs, theirs].every(({ mode }) => isRegular(mode)))
    return theirs
      ? 'It is no plain file, so compare the two sides.'
      : `Check that ${merge.target.name} still needs the file.`;
  if (!base && ours && ours.mode !== theirs.mode) return 'Only one side is executable.';
  const { before, entry, path: where }: ProposedFile = other ?? { path, entry: own?.entry, before: ours };
  const doubt = await verifyFile(merge, where, {
    base: base?.oid,
    target: before?.oid,
    changed: theirs.oid,
    result: entry?.oid,
  });
  if (doubt || !ours) return doubt;
  const [marked] = await readObjects(merge.git, [`${merge.tree}:${path}`]);
  const isByLines = merge.tree === merge.target.oid || marked?.content.includes('<<<');
  return isByLines
    ? undefined
    : 'Git has marked no lines, so the conflict comes from a rename or from .gitattributes. Check both.';
}

async function doubtAbout(merge: ConflictedMerge, suggestion: Suggestion): Promise<string | undefined> {
  const { path, kind, way, copy, check, hint } = suggestion;
  if (check) return check;
  // A usual resolution and a copy are what this project has done. For the others, git reads while the files are parsed.
  const needsRecord = kind !== 'usual' && !copy;
  const [doubt, record] = await Promise.all([
    copy ? verifyFromCopy(merge, { ...suggestion, copy }) : verifyStages(merge, suggestion),
    needsRecord ? readRecord(merge).catch(goOnWith(undefined)) : undefined,
  ]);
  if (doubt || !needsRecord) return doubt && (hint ?? doubt);
  const name = nameOfWay(way ?? 'absent', path, merge.isUpwards);
  const overruled = doubtAboutRecord(name, record?.get(name));
  return overruled && [hint, overruled].filter(Boolean).join(' ');
}

export async function verify(merge: ConflictedMerge, suggestions: Suggestion[]): Promise<Proposal[]> {
  const proposals: Proposal[] = [];
  for (const suggestion of suggestions) {
    const { path, kind, why, isPartial, leavesAsItIs, files } = suggestion;
    const check = await doubtAbout(merge, suggestion).catch(goOnWith(UNCHECKED));
    proposals.push({
      path,
      kind,
      why: check ? `${why} ${check}` : why,
      isSure: !check,
      check,
      isPartial,
      leavesAsItIs,
      files,
    });
  }
  return proposals;
}
