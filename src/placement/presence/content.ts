// Looks in a branch's files for the lines that commits changed. Any number of commits take a few processes.
import { uniqBy } from 'es-toolkit/array';
import { goOnWith } from '../../git/caught';
import { readEachPatch, type CommitPatch, type KnownPaths } from '../../git/commitPatches';
import type { Git, Oid } from '../../git/git';
import type { Commit } from '../../git/log';
import { namesAt, probeObjects, readBlobs, treeHasText } from '../../git/objects';
import type { FilePatch, PatchLine } from '../../git/patchParser';
import { MB } from '../../util/bytes';
import { pathsOf } from '../../util/lists';
import { TimeSlicer } from '../../util/timeSlicer';
import type { Copy } from '../../workflow/copies/recogniser';
import { isNote } from '../change/paths';
import type { OlderBranch } from '../reach/olderBranch';
import { findOmissions, TELLING_LINE } from './omissions';

const LIMITS = { files: 200, bytes: MB, fileBytes: MB, batch: 300 };

/** What a branch's files show of one commit. */
export interface Content {
  /** How many of its hunks are there as it left them. */
  found: number;
  /** How many are neither that nor as it found them, such as those that were edited since. */
  unclear: number;
  /** The files in which a hunk is as the commit found it. */
  unchanged: string[];
  /** The files that it adds, and that the branch does not have under that name. */
  missing: string[];
  paths: string[];
  /** For a commit that only adds lines: one by which to find them in another file. */
  addedLine?: string;
}

type HunkMatch = 'found' | 'unclear' | 'unchanged' | 'missing';

interface BranchFile {
  /** Missing for a file that the branch has under another name. */
  oid?: Oid;
  /** Between line breaks. Missing for a large file. */
  text?: string;
}

/** Nothing shows that the branch ever had any of it. */
export const isAllAbsent = ({ found, unclear, unchanged, missing }: Content): boolean =>
  !found && !unclear && unchanged.length + missing.length > 0;

export const isAllFound = ({ found, unclear, unchanged, missing }: Content): boolean =>
  found > 0 && !unclear && !unchanged.length && !missing.length;

const withoutReturns = (text: string): string => text.replaceAll('\r', '');
const addedIn = (hunk: PatchLine[]): string[] => hunk.filter(({ sign }) => sign === '+').map(({ text }) => text.trim());

function hasMostOf(text: string, lines: string[]): boolean {
  const size = (some: string[]): number => some.join('').length;
  const present = lines.filter((line) => line.length >= TELLING_LINE && text.includes(line));
  return size(present) * 2 > size(lines);
}

function judgeHunk(hunk: PatchLine[], text: string): HunkMatch {
  const hasSideWithout = (left: PatchLine['sign']): boolean => {
    const lines = hunk.filter(({ sign }) => sign !== left).map((line) => `${withoutReturns(line.text)}\n`);
    return text.includes(`\n${lines.join('')}`);
  };
  const [isAfter, isBefore] = [hasSideWithout('-'), hasSideWithout('+')];
  const [adds, removes] = (['+', '-'] as const).map((wanted) => hunk.some(({ sign }) => sign === wanted));
  // Context alone can match in another place, so the side with more lines decides.
  if (isAfter) return (isBefore && removes && (adds ? 'unclear' : 'unchanged')) || 'found';
  if (!isBefore) return 'unclear';
  return !removes && hasMostOf(text, addedIn(hunk)) ? 'unclear' : 'unchanged';
}

function judgeFile({ status, oids: [before, after], hunks }: FilePatch, file: BranchFile | undefined): HunkMatch[] {
  if (!file) return [({ added: 'missing', deleted: 'found', modified: 'unclear' } as const)[status]];
  if (file.oid === after) return ['found'];
  if (file.oid === before) return ['unchanged'];
  const { text } = file;
  if (text === undefined || !hunks.length || status !== 'modified') return ['unclear'];
  return hunks.map((hunk) => judgeHunk(hunk, text));
}

/** Releases move and delete the entries of a changelog, so those say nothing unless they are all there is. */
function tellingFiles({ files = [] }: CommitPatch): FilePatch[] {
  const others = files.filter(({ path }) => !isNote(path));
  return others.length ? others : files;
}

function contentOf(patch: CommitPatch, files: Map<string, BranchFile>): Content {
  const content: Content = { found: 0, unclear: 0, unchanged: [], missing: [], paths: patch.paths };
  for (const file of tellingFiles(patch)) {
    for (const verdict of judgeFile(file, files.get(file.path) ?? files.get(file.oldPath))) {
      if (verdict === 'found' || verdict === 'unclear') content[verdict]++;
      else if (!content[verdict].includes(file.path)) content[verdict].push(file.path);
    }
  }
  const lines = tellingFiles(patch).flatMap(({ hunks }) => hunks.flat());
  if (isAllAbsent(content) && lines.every(({ sign }) => sign !== '-'))
    content.addedLine = addedIn(lines).reduce((a, b) => (b.length > a.length ? b : a), '');
  return content;
}

const betweenBreaks = (text: string): string => `\n${withoutReturns(text)}\n`;

async function addRenamed(files: Map<string, BranchFile>, patches: FilePatch[], older: OlderBranch): Promise<void> {
  const absent = patches.filter(
    ({ status, path, oldPath }) => status === 'modified' && !files.has(path) && !files.has(oldPath),
  );
  const texts = await older.readRenamed(new Map(absent.map(({ path, oids: [before] }) => [path, before ?? ''])));
  for (const [path, text] of texts) files.set(path, { text: betweenBreaks(text) });
}

async function readBranchFiles(git: Git, tip: Oid, patches: FilePatch[]): Promise<Map<string, BranchFile>> {
  const paths = [...new Set(patches.flatMap(({ path, oldPath }) => [path, oldPath]))];
  const blobs = await probeObjects(git, namesAt(tip, paths));
  const oids = blobs.flatMap((blob) => (blob && blob.size <= LIMITS.fileBytes ? blob.oid : []));
  const small = await readBlobs(git, oids);
  return new Map(
    paths.flatMap((path, i): [string, BranchFile][] => {
      const oid = blobs[i]?.oid;
      const content = oid && small.get(oid)?.content;
      return oid ? [[path, { oid, text: content ? betweenBreaks(content.toString()) : undefined }]] : [];
    }),
  );
}

export interface PossibleCopy extends Copy {
  content: Content;
  /** The branch's files no longer have any of it. */
  isGone: boolean;
}

export interface FileEvidence {
  /** What the branch's files show of the change itself. */
  content: Content;
  /** The surest first. */
  candidates: PossibleCopy[];
  /** The files in which the copies have left an edit out. */
  omitted: () => string[];
}

/** For a commit that has been read, with what looks like its copies. */
type BranchContents = (commit: Oid, copies?: Copy[]) => Promise<FileEvidence>;

/** Keeps the patches that it has read, for the next branch. */
export class ContentReader {
  private readonly patches = new Map<Oid, CommitPatch>();
  private readonly reads = new Map<Oid, Promise<void>>();
  private readonly slicer = new TimeSlicer();

  constructor(
    private readonly git: Git,
    private readonly paths?: KnownPaths,
  ) {}

  /** Where its patch has been read already. */
  filesOf({ oid }: Commit): FilePatch[] | undefined {
    return this.patches.get(oid)?.files;
  }

  /** The branches of a board ask at the same time, and mostly about the same commits. */
  async patchesOf(commits: readonly Commit[]): Promise<ReadonlyMap<Oid, CommitPatch>> {
    const { git, patches, reads } = this;
    const unread = uniqBy(commits, ({ oid }) => oid).filter(({ oid }) => !reads.has(oid));
    const read = readEachPatch(git, unread, LIMITS, this.paths, (oid, patch) => patches.set(oid, patch));
    for (const { oid } of unread) reads.set(oid, read);
    await Promise.all(new Set([read, ...commits.flatMap(({ oid }) => reads.get(oid) ?? [])]));
    return patches;
  }

  /** A commit that is too large, or whose files this clone lacks, shows nothing either way. `older` follows renames. */
  async read(commits: readonly Commit[], tip: Oid, older?: OlderBranch): Promise<BranchContents> {
    const patches = await this.patchesOf(commits);
    const wanted = commits.flatMap(({ oid }) => patches.get(oid) ?? []).flatMap(tellingFiles);
    const files = await readBranchFiles(this.git, tip, wanted).catch(goOnWith(undefined));
    if (files && older) await addRenamed(files, wanted, older).catch(goOnWith(undefined));
    const contents = new Map<Oid, Content>();
    for (const { oid } of commits) {
      const patch = patches.get(oid);
      if (patch && files) contents.set(oid, contentOf(patch, files));
      await this.slicer.pause();
    }
    const of = (oid: Oid): Content =>
      contents.get(oid) ?? { found: 0, unclear: 0, unchanged: [], missing: [], paths: [] };
    const omittedBy = (commit: Oid, copies: Copy[]): string[] => {
      const [original, made] = [patches.get(commit), copies.flatMap(({ oid }) => patches.get(oid)?.files ?? [])];
      if (!original || !files || !made.length || copies.some(({ how }) => how === 'contained' || how === 'patch'))
        return [];
      return pathsOf(findOmissions(tellingFiles(original), made, (path) => files.get(path)?.text));
    };
    return async (commit, copies = []) => {
      const candidates: PossibleCopy[] = [];
      for (const copy of copies)
        candidates.push({ ...copy, content: of(copy.oid), isGone: await this.isGone(of(copy.oid), tip) });
      return { content: of(commit), candidates, omitted: () => omittedBy(commit, copies) };
    };
  }

  /** For a commit that the branch once had. Added lines that are gone from their file may only have moved. */
  private async isGone(content: Content, tip: Oid): Promise<boolean> {
    const { addedLine = '' } = content;
    if (!isAllAbsent(content)) return false;
    return addedLine.length < TELLING_LINE || !(await treeHasText(this.git, tip, addedLine).catch(goOnWith(true)));
  }
}
