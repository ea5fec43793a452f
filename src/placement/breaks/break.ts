// A way in which a pick or a merge without a conflict can still leave a branch broken.
import { LRUCache } from 'lru-cache';
import type { FileChange } from '../../git/diff';
import type { Git, Oid } from '../../git/git';
import { readBlobs } from '../../git/objects';
import { readSource, sourceIn, type FileReading } from '../../syntax/reading';
import { MB } from '../../util/bytes';

export interface Break {
  /** The first three are things that the new lines need. `removed` is one that the branch's own lines need. */
  kind: 'name' | 'import' | 'file' | 'module' | 'arguments' | 'removed' | 'flaw' | 'entry';
  /** For a flaw, a phrase. For an entry, the heading that it is under. */
  name: string;
  /** The file whose history tells why: the one that defines it, imports it or is it. */
  path: string;
}

/** What `source` made of its base was brought to `target`, and came to `result`. */
export interface ResultTrees {
  git: Git;
  target: Oid;
  source: Oid;
  result: Oid;
}

/** A tree in which the lines in question worked, by how the result differs from it. */
export type Reference = FileChange[];

const readings = new LRUCache<string, FileReading>({
  maxSize: 3 * MB,
  sizeCalculation: ({ source }) => source.length + 1,
});

/** Empty for a blob that is missing, binary or large. */
export async function readTexts(git: Git, oids: Oid[]): Promise<(oid: Oid) => string> {
  const blobs = [...(await readBlobs(git, oids, MB))].filter(([, { content }]) => !content.includes(0));
  const texts = new Map(blobs.map(([oid, { content }]) => [oid, sourceIn(content)]));
  return (oid) => texts.get(oid) ?? '';
}

/** The picks of one plan meet the same files again and again. */
export async function readBlob(path: string, oid: Oid, text: string): Promise<FileReading> {
  const reading = readings.get(`${oid} ${path}`) ?? (await readSource(path, text));
  readings.set(`${oid} ${path}`, reading);
  return reading;
}
