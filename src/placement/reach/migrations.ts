// A database migration names the one that must run before it, by an id or by the name of its file.
import { posix } from 'node:path';
import { blobsOf } from '../../git/diff';
import type { FilePatch } from '../../git/patchParser';
import { readTexts } from '../breaks/break';
import { linesOf } from '../change/change';
import type { OlderBranch } from './olderBranch';

const MIGRATION = /(^|\/)[^/]*(migrat|alembic|versions|revisions)[^/]*\//i;
const QUOTED_ID = /(?<=["'])(?=[\w-]{0,100}\d)[\w-]{4,100}(?=["'])/g;
const OWN_ID = /^(?:revision|id|name)\b[^=\n]{0,30}= *["']([\w-]+)["']/m;
const MOST_OPENED = 500;

/** The migrations that only the newer side has, and that the added lines name. */
export async function missingParents(branch: OlderBranch, files: FilePatch[]): Promise<string[]> {
  const migrations = files.filter(({ path }) => MIGRATION.test(path));
  const ids = new Set(linesOf(migrations, '+').flatMap((line) => line.match(QUOTED_ID) ?? []));
  if (!ids.size) return [];
  const differing = (await branch.differing()).filter(({ path }) => MIGRATION.test(path)).slice(-MOST_OPENED);
  const textOf = await readTexts(branch.git, blobsOf(differing));
  const idOf = (path: string, oid: string): string => OWN_ID.exec(textOf(oid))?.[1] ?? posix.parse(path).name;
  // A migration keeps its id when its file is renamed or moved.
  const known = new Set(differing.flatMap(({ status, path, oldOid }) => (status === 'A' ? [] : idOf(path, oldOid))));
  return differing
    .filter(({ status, path, oid }) => status === 'A' && ids.has(idOf(path, oid)) && !known.has(idOf(path, oid)))
    .map(({ path }) => path);
}
