// The form in which a project backports a merged pull request, read from the copies that its branches have.
import type { Git } from '../../git/git';
import { EVEN_IF_MERGED_BACK, isMerge, not, readCommits, type Commit } from '../../git/log';
import { shortOid } from '../../git/refs';
import { cached } from '../../util/memoryCache';
import { DAY } from '../../util/time';
import { bareSubject, pickedFrom, titleOf } from '../../workflow/copies/claims';
import { ownRequest, requestsOf } from '../../workflow/commits/requests';
import { Ancestry } from '../../workflow/graph/ancestry';
import { CommitGraph } from '../../workflow/graph/graph';
import { mainline, type Layout } from '../../workflow/layout';
import type { RequestForm } from '../plan/plan';

const RECENT_COPIES = 80;
const LATEST_REQUESTS = 20;
const LONGEST_DELAY = 90 * DAY;
const MOST_ORIGINALS = 4000;
/** A branch with fewer backported requests follows the one before it. */
const FEW_REQUESTS = 3;

/** The first wins a tie. */
export const REQUEST_FORMS: RequestForm[] = ['commits', 'squash', 'merge'];

export interface UsualForm {
  form: RequestForm;
  /** Missing where the history shows nothing. */
  evidence?: { branch: string; count: number; of: number };
}

export async function usualForm(layout: Layout, git: Git, name: string): Promise<UsualForm> {
  const main = mainline(layout);
  const at = layout.integration.findIndex((branch) => branch.name === name);
  let best: UsualForm = { form: 'commits' };
  for (const branch of [layout.integration[at], layout.integration[at - 1]]) {
    if (!main || !branch || (best.evidence?.of ?? 0) >= FEW_REQUESTS) break;
    const forms = await cached(`forms ${main.latest} ${branch.latest}`, () => formsOn(git, main.latest, branch.latest));
    const countOf = (form: RequestForm): number => forms.filter((each) => each === form).length;
    const [form = 'commits'] = REQUEST_FORMS.toSorted((a, b) => countOf(b) - countOf(a));
    if (forms.length > (best.evidence?.of ?? 0))
      best = { form, evidence: { branch: branch.name, count: countOf(form), of: forms.length } };
  }
  return best;
}

/** One for each of the latest merged requests that the branch has a copy of. */
async function formsOn(git: Git, main: string, tip: string): Promise<RequestForm[]> {
  const recent = ['--no-merges', EVEN_IF_MERGED_BACK, `--max-count=${RECENT_COPIES}`];
  const copies = await readCommits(git, [tip, not(main)], recent);
  const oldest = copies.at(-1);
  if (!oldest) return [];
  const window = [`--max-age=${oldest.time - LONGEST_DELAY}`, `--max-count=${MOST_ORIGINALS}`];
  const originals = await readCommits(git, [main, not(tip)], window);
  const graph = CommitGraph.of(originals);
  const ancestry = await Ancestry.of(graph, main);
  const byOid = new Map(originals.map((commit) => [commit.oid, commit]));

  // A member's subject comes last, so that it wins over a request's title that repeats it.
  const byKey = new Map<string, Commit>();
  const merges = originals.filter((commit) => isMerge(commit) && ancestry.isFirstParent(graph.find(commit.oid)));
  const members = originals.filter((commit) => !isMerge(commit) && !ancestry.isFirstParent(graph.find(commit.oid)));
  for (const merge of merges)
    for (const key of [shortOid(merge.oid), ownRequest(merge) ?? '', titleOf(merge)]) byKey.set(key, merge);
  for (const member of members)
    for (const key of [shortOid(member.oid), bareSubject(member.subject)]) byKey.set(key, member);

  const forms = new Map<Commit, RequestForm>();
  for (const copy of copies) {
    const original = [...pickedFrom(copy).map(shortOid), ...requestsOf(copy), titleOf(copy)]
      .map((key) => byKey.get(key))
      .find(Boolean);
    const request = original && byOid.get(graph.oid(ancestry.entry(graph.find(original.oid))));
    if (!request || forms.has(request)) continue;
    const keepsSubject = copy.subject.includes(request.subject);
    if (original !== request) forms.set(request, 'commits');
    else forms.set(request, keepsSubject ? 'merge' : 'squash');
  }
  return [...forms.values()].slice(0, LATEST_REQUESTS);
}

export const FORM_WORDS: Record<RequestForm, string> = {
  commits: 'commit by commit',
  squash: 'squashed into one commit',
  merge: 'as one commit under its merge’s subject',
};

export function describeForm({ form, evidence }: UsualForm, branch: string): string {
  const like = evidence ? `, like ${evidence.count} of the last ${evidence.of} on ${evidence.branch}` : '';
  return `A merged pull request goes to ${branch} ${FORM_WORDS[form]}${like}.`;
}
