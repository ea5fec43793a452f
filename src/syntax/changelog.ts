// The headings and entries of a changelog, and which of its releases are out.
import { blocksAround, Outline, type Block } from './outline';

const UNDERLINE = /^(={3,}|-{3,}|~{3,}|\^{3,})\s*$/;
const OPEN = /unreleased|upcoming|in development|not yet|\btbd\b|x{2}|YYYY|MM-DD|\?\?|-dev\b|snapshot/i;
const VERSION = /\d\.(\d+|x)/;
const DATE = /\b(19|20)\d\d\b/;
const LONGEST_HEADING = 200;
export const ENTRY = /^ {0,2}([-*+] |#\d|\d+\. )/;
/** The label of each section that is not released yet, whatever its heading says. */
export const UNRELEASED = 'unreleased changes';

export interface Heading {
  line: number;
  /** The line after it, and after its underline. */
  end: number;
  text: string;
  /** Missing for a title, and for a group such as "Fixed". `undated` may be either. */
  release?: 'open' | 'out' | 'undated';
}

export function headingsOf(lines: string[]): Heading[] {
  return lines.flatMap((text, line): Heading[] => {
    if (text.length > LONGEST_HEADING || !text.trim() || UNDERLINE.test(text)) return [];
    const isUnderlined = UNDERLINE.test(lines[line + 1] ?? '');
    const isPlain = /^(version |v|\[)?\d+\.\d\S*( +[-(].*)?:?$/i.test(text);
    if (!isUnderlined && !isPlain && !/^#+ /.test(text)) return [];
    const end = line + (isUnderlined ? 2 : 1);
    if (!VERSION.test(text) && !DATE.test(text) && !/unreleased|upcoming|in development/i.test(text))
      return [{ line, end, text }];
    // The date may stand on a line of its own.
    const below = lines.slice(end, end + 2).filter((each) => !ENTRY.test(each) && !/^#+ /.test(each));
    const title = [text, ...below].join(' ');
    return [{ line, end, text, release: (OPEN.test(title) && 'open') || (DATE.test(title) ? 'out' : 'undated') }];
  });
}

export function outlineOfChangelog(source: string): Outline {
  const lines = source.split('\n');
  const headings = new Map(headingsOf(lines).map((heading) => [heading.line, heading]));
  const outline = new Outline();
  let [release, group, entry]: [Block, Block, Block?] = [outline.root, outline.root];
  let headingEnd = 0;
  for (const [row, line] of lines.entries()) {
    const [text, heading] = [line.trim(), headings.get(row)];
    if (heading) {
      if (heading.release)
        release = outline.open(
          outline.root,
          heading.release === 'open' ? UNRELEASED : text,
          heading.release !== 'open',
        );
      group = heading.release ? release : outline.open(release, text);
      [entry, headingEnd] = [undefined, heading.end];
    } else if (ENTRY.test(line)) entry = outline.open(group, text, true);
    else if (/^\S/.test(line) && !lines[row - 1]?.trim()) entry = undefined;
    if (text) outline.add(row, text, entry ?? group, row < headingEnd ? 'heading' : undefined);
  }
  return outline;
}

const entriesIn = ({ lines }: Outline, release: Block): Set<string> =>
  new Set(lines.flatMap(({ block }) => (block.isItem && block.key.startsWith(`${release.key}\n`) ? block.key : [])));

/** The headings of the releases that have more entries `after` than `before`, unless they are `meant` to stand there. */
export function releasesWithNewEntries(before: Outline, after: Outline, meant?: Outline): string[] {
  const gained = after.lines.filter(({ block }) => block.isItem && !before.has(block) && !meant?.has(block));
  const releases = new Set(gained.flatMap(({ block }) => blocksAround(block)[0] ?? []));
  return [...releases]
    .filter(
      (release) =>
        release.isItem && before.has(release) && entriesIn(after, release).size > entriesIn(before, release).size,
    )
    .map(({ label }) => label);
}

/** The same for a pick or a merge, from the texts of its two sides and its result. */
export const misfiledUnder = (target: string, source: string, result: string): string[] =>
  releasesWithNewEntries(outlineOfChangelog(target), outlineOfChangelog(result), outlineOfChangelog(source));
