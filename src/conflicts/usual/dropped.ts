// The lines of the older branch that keeping the newer side leaves out.
import type { Git } from '../../git/git';
import type { Stages } from '../../git/staging';
import { listed } from '../../util/words';
import { isRegular } from '../conflicts';
import { droppedIn, hunksOf, type DroppedLine } from './hunks';

/** A plan holds them, and the journal holds the plan. */
const MOST_KEPT = { lines: 200, length: 200 };
const QUOTED_LENGTH = 60;

/** For a file that the newer branch has deleted, all that the older one changed in it. */
export async function droppedFrom(git: Git, { 1: base, 2: ours, 3: theirs }: Stages): Promise<DroppedLine[]> {
  if (!isRegular(theirs?.mode) || (ours && !isRegular(ours.mode))) return [];
  const merge = await hunksOf(git, ours?.oid, base?.oid, theirs?.oid);
  return merge ? droppedIn(merge) : [];
}

/** To show: `+` before a line that does not arrive, and `-` before one that is not removed. */
export async function droppedLines(git: Git, stages: Stages): Promise<string[]> {
  const lines = (await droppedFrom(git, stages)).map(
    ({ sign, text }) => `${sign} ${Buffer.from(text, 'latin1').toString().slice(0, MOST_KEPT.length)}`,
  );
  const rest = lines.length - MOST_KEPT.lines;
  return rest > 0 ? [...lines.slice(0, MOST_KEPT.lines), `and ${rest} more lines`] : lines;
}

/** For a sentence. */
export function quoteDropped(lines: readonly string[]): string {
  const quoted = lines.map((line) => {
    const text = line.slice(2, 2 + QUOTED_LENGTH);
    return line.startsWith('-') ? `the removal of “${text}”` : `“${text}”`;
  });
  return listed(quoted, 3);
}
