// The one comment in which a job tells a request's author which backports need a person.
import type { Connector, ForgeRequest } from '../../forge/connector';
import { shellWord } from '../../util/shellWord';
import { listed, MANY } from '../../util/words';
import { asCode, paragraphs } from '../pullRequests/text';

const FIRST_LINE = '<!-- branchwise backports -->';

export interface BranchOutcome {
  branch: string;
  status: 'done' | 'planned' | 'nothing-to-do' | 'declined' | 'conflict' | 'check-failed' | 'failed';
  /** Those that conflict. */
  paths: string[];
  /** That of the backport's request. */
  number?: number | null;
}

const needsPerson = ({ status }: BranchOutcome): boolean => ['conflict', 'check-failed', 'failed'].includes(status);

/** An error's own words stay in the job's log, which fewer people can read. */
function describe({ status, paths, number }: BranchOutcome, sign: string): string {
  if (status === 'conflict') return `it conflicts in ${listed(paths.map(asCode), MANY)}`;
  if (status === 'check-failed') return 'it applies, and its check fails';
  if (status === 'failed') return 'it has failed, and the job’s log says why';
  return number ? sign + number : 'there is nothing to do';
}

function commentText({ id }: ForgeRequest, outcomes: BranchOutcome[]): string {
  const lines = outcomes.map((outcome) => `- ${asCode(outcome.branch)}: ${describe(outcome, id.charAt(0))}`);
  // An indented block, unlike a fence, cannot be ended by a branch's name.
  const commands = outcomes
    .filter(needsPerson)
    .map(
      ({ branch }) => `    git branchwise pick-down ${shellWord(id)} --to=${shellWord(branch)} --pull-request --open`,
    );
  const byHand = commands.length ? `To finish by hand, in a clone:\n\n${commands.join('\n')}` : '';
  return paragraphs(FIRST_LINE, `Backports of ${id}:`, lines.join('\n'), byHand);
}

/** Where all went well there is no new comment, since the forge shows the backports' links by itself. */
export async function keepComment(
  connector: Connector,
  original: ForgeRequest,
  outcomes: BranchOutcome[],
): Promise<void> {
  const marked = (await connector.comments(original.number)).filter(({ body }) => body.startsWith(FIRST_LINE));
  const user = marked.length ? await connector.user() : undefined;
  const earlier = marked.find(({ author }) => !user || author === user);
  const text = commentText(original, outcomes);
  if (earlier ? earlier.body.trim() !== text : outcomes.some(needsPerson))
    await connector.comment(original.number, text, earlier?.id);
}
