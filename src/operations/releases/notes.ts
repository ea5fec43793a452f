// A release's notes: drafted from the changelogs and the changes, edited by the user as one text, and written back.
import { posix } from 'node:path';
import { countBy } from 'es-toolkit/array';
import { readable } from '../../conflicts/proposals/text';
import type { Git } from '../../git/git';
import { changesByCommit } from '../../git/diff';
import { lineEdits } from '../../git/lineDiff';
import { closeSection, findSection, withOpenSection, type NotesSection } from './changelog';
import type { ReleasedChange } from './changes';
import { EditedFiles } from './editedFiles';
import type { PastRelease, ReleaseCommit } from './habits/pastReleases';
import { isChangelog } from './habits/places';
import type { VersionEdit } from './setVersion';

const MARKER = /^<!-- (.+) -->$\n?/m;

export interface Changelog extends NotesSection {
  path: string;
  /** Its entries or, where it has none, the draft. */
  text: string;
}

function listOf(changes: ReleasedChange[], example: string[] = []): string {
  const bullet = example.map((line) => /^ {0,2}[-*+] +/.exec(line)?.[0]).find(Boolean) ?? '- ';
  return changes
    .map(({ title, request, author }) => `${bullet}${title} (${request ? `${request}, ` : ''}${author})`)
    .join('\n');
}

/** Such as “No changes.”, which the last release wrote in several of them. */
function fillerOf(sections: NotesSection[]): string {
  const lines = sections.flatMap(({ example }) => (example.length === 1 ? example : []));
  const [filler = ''] = Object.entries(countBy(lines, (line) => line)).find(([, times]) => times > 1) ?? [];
  return readable(filler);
}

async function changesIn(git: Git, changes: ReleasedChange[]): Promise<(folder: string) => ReleasedChange[]> {
  const plain = changes.flatMap(({ commits }) => commits).filter(({ parents }) => parents.length === 1);
  const files = await changesByCommit(
    git,
    plain.map(({ oid }) => oid),
  );
  return (folder) =>
    changes.filter(({ commits }) =>
      commits.some(({ oid }) => files.get(oid)?.some(({ path }) => path.startsWith(`${folder}/`))),
    );
}

/** Neither `ChangeLog-9.5.md` nor `9.6.0.txt` gets the notes of 9.6.1. */
function isOfLine(path: string, { version: [major, minor] }: VersionEdit): boolean {
  const [, line] = /(\d+(?:\.\d+)+)/.exec(path) ?? [];
  return !line || line === `${major}.${minor}`;
}

/** Those in which `model` wrote a section. */
export async function readChangelogs(
  git: Git,
  files: EditedFiles,
  model: PastRelease,
  changes: ReleasedChange[],
  edit: VersionEdit,
): Promise<Changelog[]> {
  const edited = model.commits.flatMap((each) => each.files).filter(({ status }) => status === 'M');
  const paths = [...new Set(edited.map(({ path }) => path))].filter(
    (path) => isChangelog(path) && isOfLine(path, edit),
  );
  const then = new EditedFiles(git, model.commit);
  await Promise.all([files.load(paths), then.load(paths)]);
  const sections = paths.flatMap((path) => {
    const section = findSection(files.lines(path), then.lines(path), model, edit);
    return section ? { ...section, path } : [];
  });
  const isOfPackage = ({ path }: { path: string }): boolean => sections.length > 1 && /^(?!docs?\/).*\//.test(path);
  // Where each change brings its entry, a package without any has had no change worth one.
  const areWrittenAhead = sections.some(({ entries }) => entries.length);
  const inFolder = sections.some(isOfPackage) && !areWrittenAhead ? await changesIn(git, changes) : () => [];
  return sections.map((section) => {
    const own = isOfPackage(section) ? inFolder(posix.dirname(section.path)) : changes;
    const text = readable(section.entries.join('\n')) || listOf(own, section.example) || fillerOf(sections);
    return { ...section, text };
  });
}

/** The first part is for the tag and the forge. A single changelog's section is that part too. */
export function draftNotes(changelogs: Changelog[], changes: ReleasedChange[]): string {
  const [only] = changelogs.length === 1 ? changelogs : [];
  if (only) return `${only.text}\n`;
  const parts = changelogs.flatMap(({ path, heading, text }) => (heading ? `<!-- ${path} -->\n${text}` : []));
  return `${[listOf(changes), ...parts].join('\n\n')}\n`;
}

const trimmed = (text = ''): string => text.replace(/^\s*\n|\s+$/g, '');

export const summaryOf = (notes: string): string => trimmed(notes.replaceAll('\r\n', '\n').split(MARKER)[0]);

export function writeNotes(
  files: EditedFiles,
  changelogs: Changelog[],
  notes: string,
  model: PastRelease,
  edit: VersionEdit,
): void {
  const parts = notes.replaceAll('\r\n', '\n').split(MARKER);
  for (const changelog of changelogs) {
    const { path, entries } = changelog;
    const at = parts.findIndex((part, i) => i % 2 === 1 && part === path);
    const given = changelogs.length === 1 ? parts[0] : at > 0 && parts[at + 1];
    const text = given === false ? changelog.text : trimmed(given);
    // Entries that nobody has edited keep their bytes, whatever their encoding.
    const isAsBefore = text === trimmed(readable(entries.join('\n')));
    const written = isAsBefore ? entries : Buffer.from(text).toString('latin1').split('\n');
    const lines = files.lines(path);
    files.replace(
      path,
      0,
      lines.length,
      closeSection(lines, { ...changelog, entries: text ? written : [] }, model, edit),
    );
  }
}

/** Where the commit that moved on after the last release also opened the next section. */
export async function reopenChangelogs(
  git: Git,
  files: EditedFiles,
  movedOn: ReleaseCommit,
  stamp: (line: string) => string,
): Promise<void> {
  const then = new EditedFiles(git, movedOn.commit.oid);
  for (const { path, oldOid, oid } of movedOn.files.filter((file) => file.status === 'M' && isChangelog(file.path))) {
    await Promise.all([files.load([path]), then.load([path])]);
    const [edit] = await lineEdits(git, oldOid, oid);
    const lines = files.lines(path);
    const added = edit && edit.start === edit.end ? then.lines(path).slice(edit.newStart, edit.newEnd) : [];
    files.replace(path, 0, lines.length, withOpenSection(lines, added, stamp));
  }
}
