// The title and text of a pull request, in the project's usual form.
import type { RequestText } from '../../forge/connector';
import { readCommits, type Commit } from '../../git/log';
import { readFiles } from '../../git/objects';
import { decodeText } from '../../util/decode';
import { isPullRequest, titleAsWritten } from '../../workflow/commits/requests';
import { branchTag, withTag } from '../../workflow/copies/branchTag';
import { integrationBranch, mainline, type Layout } from '../../workflow/layout';
import type { CommitSummary } from '../plan/plan';

export const DO_NOT_SQUASH =
  'Merge this with a merge commit. If it is squashed or rebased, Git will not know that these commits were merged, and their conflicts will come back.';

const MOST_LISTED = 30;
const MERGES_READ = 200;
const TEMPLATES = [
  ...['.github/', '', 'docs/', '.gitea/', '.forgejo/'].flatMap((folder) => [
    `${folder}pull_request_template.md`,
    `${folder}PULL_REQUEST_TEMPLATE.md`,
  ]),
  '.gitlab/merge_request_templates/Default.md',
  '.gitlab/merge_request_templates/default.md',
];

export const paragraphs = (...texts: string[]): string =>
  texts
    .map((text) => text.trim())
    .filter(Boolean)
    .join('\n\n');

/** It stays text, whatever Markdown it holds. */
export const asCode = (text: string): string => `\`${text.replace(/[`\r\n]/g, '?')}\``;

const list = (commits: CommitSummary[]): string =>
  commits
    .slice(0, MOST_LISTED)
    .map(({ subject }) => `- ${subject}`)
    .join('\n');

export const tagged = async (layout: Layout, base: string, title: string): Promise<string> =>
  withTag(await branchTag(layout.repository.git, layout, base, 'titles'), title);

/** A text in the address takes the place of the project's template, so the template has to be a part of it. */
async function template(layout: Layout): Promise<string> {
  const tip = mainline(layout)?.latest;
  const [found] = tip ? await readFiles(layout.repository.git.with({ online: true }), tip, TEMPLATES) : [];
  return found ? decodeText(found.content).replaceAll('\r\n', '\n') : '';
}

/** For new work. `lead` gives it its title, and `others` are the rest of its commits. */
export async function changeText(
  layout: Layout,
  base: string,
  lead: Commit,
  others: Commit[] = [],
): Promise<RequestText> {
  const rest = others.length ? `It also has:\n${list(others)}` : '';
  return { title: await tagged(layout, base, lead.subject), body: paragraphs(lead.body, rest, await template(layout)) };
}

export async function mergeUpText(
  layout: Layout,
  from: string,
  base: string,
  commits: CommitSummary[],
): Promise<RequestText> {
  const title = (await earlierMergeTitle(layout, from, base)) ?? `Merge ${from} into ${base}`;
  return { title: await tagged(layout, base, title), body: paragraphs(DO_NOT_SQUASH, list(commits)) };
}

/** The title of the last such request, unless it has a release or a date in it. */
async function earlierMergeTitle(layout: Layout, from: string, base: string): Promise<string | undefined> {
  const tip = integrationBranch(layout, base)?.latest;
  const merges = await readCommits(layout.repository.git, tip ? [tip] : [], [
    '--first-parent',
    `--max-count=${MERGES_READ}`,
  ]);
  return merges
    .filter(isPullRequest)
    .map((merge) => titleAsWritten(merge).replace(/ \(#\d+\)$/, ''))
    .find(
      (title) =>
        /\bmerge\b/i.test(title) &&
        title.split(/[\s'"`]+/).includes(from) &&
        !/\d/.test(title.replaceAll(from, '').replaceAll(base, '')),
    );
}
