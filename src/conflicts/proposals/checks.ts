// What can be wrong with a file in which both sides' edits were joined, although each edit fitted.
import { countBy } from 'es-toolkit/array';
import { isComment } from '../../placement/reach/changedLines';
import { isJson } from './manifests';
import { bare, readable, wordsOf } from './text';

const DECLARED =
  /^\s*(?:(?:export|pub|public|private|protected|static|final|async|abstract|default) +)*(?:def|func|function|fn|class|interface|struct|enum|type|const|let|var|#\s*define) +(?:\([^)]*\) *)?([\w.$]+)|^\s*(\w+) :=|^(?:use|import|from .* import) .*?(\w+);?$|^\s*(?:[\w<>[\]*]+ +)+\**(\w+) *(?:=[^=]|\([^;]*\{?$)/;
const LONGEST_LINE = 300;
const BRACKETS = ['()', '[]', '{}'];

export interface Versions {
  base: string[];
  target: string[];
  changed: string[];
  result: string[];
}

export function declaredIn(line: string): string | undefined {
  const match =
    line.length < LONGEST_LINE &&
    !/^\s*(return|else|new|throw|await|if|raise|assert)\b/.test(line) &&
    DECLARED.exec(line);
  return (match && match.slice(1).find(Boolean)) || undefined;
}

function depthOf(lines: string[], [open = '', close = '']: string): number {
  const code = lines.filter((line) => !isComment(line)).join('');
  return code.split(open).length - code.split(close).length;
}

/** Half of a block came over, or the file no longer parses. */
export function isBroken(path: string, { base, target, changed, result }: Versions): boolean {
  if (path.endsWith('.json') && isJson(target) && isJson(changed)) return !isJson(result);
  return BRACKETS.some((pair) => {
    const growth = depthOf(result, pair) - depthOf(target, pair);
    return growth !== 0 && growth !== depthOf(changed, pair) - depthOf(base, pair);
  });
}

/** A name or a version that the change has done away with, and that lines of the target's own still have. */
export function leftBehind({ base, changed, result }: Versions): string | undefined {
  const wordsIn = (lines: string[]): Set<string> =>
    new Set(wordsOf(lines.filter((line) => !isComment(line)).join('\n')).map(bare));
  const [kept, still] = [wordsIn(changed), wordsIn(result)];
  const word = [...wordsIn(base)].find((each) => /\w{3}|\d\.\d/.test(each) && !kept.has(each) && still.has(each));
  return word && readable(word);
}

/** Two words in a row that the base has several times and the target never, as after a change of style. */
export function outdatedSpelling({ base, target, result }: Versions): string | undefined {
  const pairsIn = (lines: string[]): string[] =>
    lines
      .filter((line) => !isComment(line))
      .flatMap((line) => {
        const words = wordsOf(line).map(bare);
        return words
          .slice(1)
          .map((word, i) => `${words[i]} ${word}`)
          .filter((pair) => /[A-Za-z]{3}/.test(pair));
      });
  const [inBase, inTarget] = [countBy(pairsIn(base), (pair) => pair), new Set(pairsIn(target))];
  const pair = pairsIn(result).find((each) => !inTarget.has(each) && (inBase[each] ?? 0) > 1);
  return pair && readable(bare(pair));
}
