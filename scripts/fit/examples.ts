// Reads labelled changes from public histories. Every label is a decision of that project's own maintainers.
import { readFileSync } from 'node:fs';
import type { Git } from '../../src/git/git';
import { messageOf, not, readCommit, readCommits, type Commit } from '../../src/git/log';
import { parsePatch } from '../../src/git/patchParser';
import { readPatches } from '../../src/git/commitPatches';
import { LIMITS } from '../../src/placement/change/change';
import { kindOfChange } from '../../src/placement/change/paths';
import { measureReach } from '../../src/placement/reach/reach';
import { shapeSignals } from '../../src/placement/intent/shape';
import { BEFORE_2022, repositoryIn } from './projects';

/** `other` is tidying and the like: no fix, and no feature either. */
export type Label = 'fix' | 'feature' | 'other';

export interface Example {
  project: string;
  label: Label;
  message: string;
  shape: [string, string][];
  isCode: boolean;
  /** For a scored case: its label there, the maintainers' branch, and the oldest branch that has its code. */
  scored?: { label: string; expect: string | null; reach?: string };
}

interface Found {
  label: Label;
  message: string;
  commit: Commit;
}

const BEFORE = `--before=${BEFORE_2022}`;
const MOST_PER_LABEL = 1200;
const CONVENTIONAL = /^(?:\[[^\]]*\]\s*)*([a-z]+)(?:\([^)]*\))?!?:\s*/i;

/** Subjects that start with `fix:` or `feat:`, with that prefix taken off. */
async function conventional(git: Git): Promise<Found[]> {
  const labels: Record<string, Label> = {
    fix: 'fix',
    feat: 'feature',
    refactor: 'other',
    perf: 'other',
    style: 'other',
  };
  return (await readCommits(git, ['HEAD'], ['--no-merges', '--max-count=9000'])).flatMap((commit) => {
    const label = labels[CONVENTIONAL.exec(commit.subject)?.[1] ?? ''];
    // A squashed body repeats the prefixes.
    const message = messageOf(commit)
      .replace(CONVENTIONAL, '')
      .replace(/^\* \w+(\(.*?\))?!?:.*$/gm, '');
    return label && commit.parents[0] ? [{ label, message, commit }] : [];
  });
}

/** A short topic, with the message of its first commit. */
async function topic(git: Git, merge: Commit, label?: Label): Promise<Found[]> {
  const commits = label ? await readCommits(git, [merge.parents[1]!, not(merge.parents[0]!)], ['--reverse']) : [];
  return commits[0] && commits.length <= 2 ? [{ label: label!, message: messageOf(commits[0]), commit: merge }] : [];
}

/** Symfony's merges start with "bug", "feature" or "minor". */
async function symfony(git: Git): Promise<Found[]> {
  const found: Found[] = [];
  const counts = { fix: 0, feature: 0, other: 0 };
  for (const merge of await readCommits(git, ['HEAD'], ['--merges', BEFORE, '--since=2017-01-01'])) {
    const label = ({ bug: 'fix', feature: 'feature' } as const)[/^(bug|feature) #/.exec(merge.subject)?.[1] as 'bug'];
    if (label && counts[label]++ < MOST_PER_LABEL * 1.3) found.push(...(await topic(git, merge, label)));
  }
  return found;
}

/** Git's release notes repeat each merge's description under a heading, and name the topics meant for maint. */
async function gitProject(git: Git): Promise<Found[]> {
  const [last] = await readCommits(git, ['refs/heads/master'], ['--first-parent', BEFORE, '--max-count=1']);
  const files = await git.lines(['ls-tree', '--name-only', last!.oid, 'Documentation/RelNotes/']);
  const flat = (text: string): string => text.replace(/\s+/g, ' ');
  let [features, internal, all] = ['', '', ''];
  for (const file of files.filter((name) => /\/2\.\d+\.0\.txt$/.test(name))) {
    const notes = flat(await git.text(['cat-file', 'blob', `${last!.oid}:${file}`]));
    features += /UI, Workflows & Features(.*?)Performance, Internal/.exec(notes)?.[1] ?? '';
    internal += /Performance, Internal(.*?)Fixes since/.exec(notes)?.[1] ?? '';
    all += notes;
  }
  const found: Found[] = [];
  for (const merge of await readCommits(git, [last!.oid], ['--first-parent', '--merges', '--since=2014-06-01'])) {
    const name = /^Merge branch '(\w\w\/[^']+)'$/.exec(merge.subject)?.[1];
    const words = flat(merge.body.split('\n* ')[0]!).trim().slice(0, 70);
    const listedIn = (section: string): boolean => words.length > 30 && section.includes(words);
    // "Other minor updates" also go to maint, but are clean-ups.
    const forMaint = all.includes(`${name} later to maint`);
    let label: Label | undefined;
    if (forMaint) label = /clean-?up|simplif|refactor/i.test(words) ? undefined : 'fix';
    else if (listedIn(features)) label = 'feature';
    else if (listedIn(internal)) label = 'other';
    if (name) found.push(...(await topic(git, merge, label)));
  }
  return found;
}

export const SOURCES: Record<string, (git: Git) => Promise<Found[]>> = {
  'vitejs/vite': conventional,
  'vuejs/core': conventional,
  'starship/starship': conventional,
  'api-platform/core': conventional,
  'codeigniter4/CodeIgniter4': conventional,
  'symfony/symfony': symfony,
  'gitster/git': gitProject,
};

export async function readExamples(folder: string, project: string): Promise<Example[]> {
  const git = repositoryIn(folder, project);
  const counts = { fix: 0, feature: 0, other: 0 };
  const found = (await SOURCES[project]!(git)).filter(({ label }) => counts[label]++ < MOST_PER_LABEL);
  const patches = await readPatches(
    git,
    found.map(({ commit }) => commit),
    LIMITS,
  );
  // Whether a change to tests or docs warns is not up to these weights.
  return found.flatMap(({ label, message, commit }) => {
    const { paths = [], files } = patches.get(commit.oid) ?? {};
    const shape = shapeSignals(files ?? []);
    return files && kindOfChange(paths, shape) === 'code'
      ? [{ project, label, message, shape: [...shape], isCode: true }]
      : [];
  });
}

/** Cases in the format of the scorer: one JSON object a line. */
export async function readCases(folder: string, file: string): Promise<Example[]> {
  const examples: Example[] = [];
  for (const line of readFileSync(file, 'utf8').trim().split('\n')) {
    const { repo, label, expect, message, after, paths, branches } = JSON.parse(line);
    const git = repositoryIn(folder, repo);
    const lines = (branches as [string, string][]).map(([name, tip]) => ({ name, tip }));
    const source = { from: lines.pop()!.tip, to: after };
    const files = parsePatch(await git.text(['diff-tree', '-r', '-p', '-M', source.from, after, '--', ...paths]));
    const presence = await measureReach(git, { source, files }, lines, { partialClone: false, names: true });
    const reach = presence[presence.findLastIndex(({ state }) => state !== 'has') + 1]?.branch;
    const example = {
      project: `${repo} (cases)`,
      message: messageOf(await readCommit(git, message)),
      shape: [...shapeSignals(files)],
      isCode: kindOfChange(paths, shapeSignals(files)) === 'code',
    };
    examples.push({ ...example, label: label === 'feature' ? 'feature' : 'fix', scored: { label, expect, reach } });
  }
  return examples;
}
