// A line that the change only moves must not come back where the target has deleted it, nor take one of the target's along.
import { blocksAround, type Outline, type PlacedLine } from '../../syntax/outline';
import { positionsBy } from './locator';
import { describeLines, eachVersion, saysSomething, type FourVersions, type FileSetting } from './versions';

const inItsFunction = ({ block, text }: PlacedLine): string =>
  `${blocksAround(block).findLast(({ isItem }) => isItem)?.key ?? ''}\0${text}`;

/** The result may gain or lose a line of a function only as often as the change does. */
export function checkCounts(outlines: FourVersions<Outline>, { branch }: FileSetting): string | undefined {
  const lines = eachVersion(outlines, (each) => each.lines.filter((line) => !line.role && saysSomething(line)));
  const positions = eachVersion(lines, (each) => positionsBy(each, inItsFunction));
  const line = [...lines.result, ...lines.target].find((each) => {
    const key = inItsFunction(each);
    const { base, target, changed, result } = eachVersion(positions, (of) => of(key).length);
    return result > target + Math.max(0, changed - base) || result < target - Math.max(0, base - changed);
  });
  return line && `Both sides add, move or delete ${describeLines([line])}, so compare it with ${branch}.`;
}
