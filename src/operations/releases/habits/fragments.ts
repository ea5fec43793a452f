// Whether a project builds its changelog from one small file for each change, and with which tool.
import { posix } from 'node:path';
import type { Git, Oid } from '../../../git/git';
import { readFiles } from '../../../git/objects';
import { isNote } from '../../../placement/change/paths';
import type { PastRelease } from './pastReleases';

/** Each with the file that sets it up, and what that says where other tools share it. */
const TOOLS: [name: string, path: string, sign?: RegExp][] = [
  ['towncrier', 'towncrier.toml'],
  ['towncrier', 'pyproject.toml', /^\[+tool\.towncrier/m],
  ['scriv', 'pyproject.toml', /^\[tool\.scriv/m],
  ['scriv', 'changelog.d/scriv.ini'],
  ['Changesets', '.changeset/config.json'],
  ['Changie', '.changie.yaml'],
  ['antsibull-changelog', 'changelogs/config.yaml'],
  ['blurb', 'Misc/NEWS.d/next/Library/README.rst'],
];
const FOLDER = /(^|\/)([\w.-]*(fragment|unreleased|change|news)[\w.-]*|next)\//i;

export interface Fragments {
  folder: string;
  tool?: string;
}

/** A release shows it by deleting the fragments that it has used. */
export async function findFragments(git: Git, { commits }: PastRelease, tip: Oid): Promise<Fragments | undefined> {
  const used = commits
    .flatMap(({ files }) => files)
    .find(({ status, path }) => status === 'D' && (isNote(path) || FOLDER.test(path)));
  if (!used) return undefined;
  const settings = await readFiles(git, tip, [...new Set(TOOLS.map(([, path]) => path))]);
  const [tool] =
    TOOLS.find(([, path, sign = /^/]) =>
      settings.some((file) => file.path === path && sign.test(file.content.toString())),
    ) ?? [];
  return { folder: posix.dirname(used.path), tool };
}
