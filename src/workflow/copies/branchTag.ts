// The tag that a project puts before the subjects on a branch, such as "[3.13] ".
import { countBy, maxBy } from 'es-toolkit/array';
import { escapeRegExp } from 'es-toolkit/string';
import type { Git } from '../../git/git';
import { EVEN_IF_MERGED_BACK, not, readCommits } from '../../git/log';
import { isReleaseChore } from '../commits/messages';
import { titleAsWritten } from '../commits/requests';
import { mainline, type IntegrationBranch, type Layout } from '../layout';

const RECENT_COMMITS = 40;
const CONVENTION = { commits: 3, share: 0.5 };
/** A branch with fewer commits of its own has only just been cut, and follows the one before it. */
const FEW_COMMITS = 5;

/** A version, perhaps as part of a branch's name, as in `release/1.1`. */
const LINE = String.raw`(?:(?:[\w.-]+/)+v?\d[\w.-]*|(?:(?:release|stable|maint|branch)[-_])?v?\d+[-._][\dx][\w.-]*|v?\d+-[\w.-]+)`;
const OTHER_TAGS = new RegExp(
  String.raw`^(?:(?:\[(?:backport (?:to )?)?${LINE}\]|\(${LINE}\)|v?\d+\.[\d.x]+:|(?:release|stable)/v?\d[\w.]*:) +)+`,
  'i',
);

/** `subjects` are those of commits, and `titles` those of pull requests. Empty where there is no convention. */
export async function branchTag(git: Git, layout: Layout, name: string, of: 'subjects' | 'titles'): Promise<string> {
  const at = layout.integration.findIndex((branch) => branch.name === name);
  const [branch, previous] = [layout.integration[at], layout.integration[at - 1]];
  if (!branch) return '';
  const texts = await recentTexts(git, layout, branch, of);
  const own = usualTag(texts, branch);
  if (own || texts.length >= FEW_COMMITS || !previous || branch.role !== 'maintenance') return own;
  const inherited = usualTag(await recentTexts(git, layout, previous, of), previous);
  const form = namesOf(previous).findIndex((each) => inherited.includes(each));
  const [before, now] = [namesOf(previous)[form], namesOf(branch)[form]];
  return before && now ? inherited.replace(before, () => now) : '';
}

/** Puts the tag in place of that of another branch. */
export function withTag(tag: string, subject: string): string {
  if (!tag || subject.includes(tag.trim())) return subject;
  return tag + subject.replace(OTHER_TAGS, '');
}

async function recentTexts(
  git: Git,
  layout: Layout,
  branch: IntegrationBranch,
  of: 'subjects' | 'titles',
): Promise<string[]> {
  const main = mainline(layout);
  const shared = layout.flow === 'backport' && main && main !== branch ? [not(main.latest)] : [];
  const options = [`--max-count=${RECENT_COMMITS}`, of === 'titles' ? '--first-parent' : '--no-merges'];
  const commits = await readCommits(git, [branch.latest, ...shared], [EVEN_IF_MERGED_BACK, ...options]);
  return commits.filter((commit) => !isReleaseChore(commit)).map(titleAsWritten);
}

/** The branch's name, the version in it with any `.x`, and the bare version. */
function namesOf({ name, parsedName }: IntegrationBranch): string[] {
  return parsedName.kind === 'line'
    ? [name, /\d[\d.x]*/.exec(name)?.[0] ?? name, parsedName.version.join('.')]
    : [name];
}

function usualTag(texts: string[], branch: IntegrationBranch): string {
  const name = `v?(?:${namesOf(branch).map(escapeRegExp).join('|')})`;
  const words = String.raw`(?:[a-z🍒-]+:? ){0,2}`;
  // A bot's own bracket, with the number of a request, may come first.
  const pattern = new RegExp(
    String.raw`(?:^|(?<=^\[[^\]]*\]))(?:\[${words}${name}\]|\(${words}${name}\)|${name}:) `,
    'iu',
  );
  const tags = Object.entries(
    countBy(
      texts.flatMap((text) => pattern.exec(text) ?? []),
      (tag) => tag,
    ),
  );
  const [best = '', uses = 0] = maxBy(tags, ([, times]) => times) ?? [];
  return uses >= Math.max(CONVENTION.commits, CONVENTION.share * texts.length) ? best : '';
}
