// What can be wrong with a result although each edit is in its place.
import { countBy } from 'es-toolkit/array';
import { kindOfPath } from '../../placement/change/paths';
import { releasesWithNewEntries } from '../../syntax/changelog';
import { newFlaws, newlyUndefined } from '../../syntax/flaws';
import type { Outline, PlacedLine } from '../../syntax/outline';
import type { FileReading } from '../../syntax/reading';
import { eachVersion, quote, saysSomething, type FourVersions, type FileSetting } from './versions';

/** In a map, a call or a list of settings. */
const SETS = /^(?:export |case )?(["']?[\w$.-]{1,80}["']?) *(?::(?![:=])|=>|[:?]?=(?!=))/;

const keysIn = ({ lines, repeated }: Outline): string[] =>
  lines.flatMap(({ text, block, role }) => {
    const key = role ? undefined : SETS.exec(text)?.[1];
    const around = text.includes(block.label) ? block.parent : block;
    return key && !repeated.has(around?.key ?? '') ? `${around?.key ?? ''}\0${key}` : [];
  });

function keyTwice(outlines: FourVersions<Outline>): string | undefined {
  const { target, changed, result } = eachVersion(outlines, keysIn);
  const times = countBy(result, (key) => key);
  return newFlaws(result, target, changed)
    .find((key) => (times[key] ?? 0) > 1)
    ?.replace(/^[^]*\0/, '');
}

/** The blocks that have more than their first and last lines, and their labels. */
function filledBlocks({ lines }: Outline): Map<string, string> {
  const [seen, filled] = [new Set<string>(), new Map<string, string>()];
  for (const line of lines.filter(
    (each) => each.role !== 'comment' && saysSomething(each) && !/^(end\b|<\/)/.test(each.text),
  )) {
    const { block } = line;
    const around = seen.has(block.key) ? block : block.parent;
    seen.add(block.key);
    if (around) filled.set(around.key, around.label);
  }
  return filled;
}

function emptiedBlock(outlines: FourVersions<Outline>): string | undefined {
  const { target, changed, result } = eachVersion(outlines, filledBlocks);
  const isEmptied = ({ block: { key } }: PlacedLine): boolean =>
    target.has(key) && changed.has(key) && !result.has(key);
  return outlines.result.lines.find(isEmptied)?.block.label;
}

export function checkForm(
  readings: FourVersions<FileReading>,
  outlines: FourVersions<Outline>,
  { path, branch }: FileSetting,
): string | undefined {
  const { target, changed, result } = readings;
  if (kindOfPath(path) === 'changelog') {
    const [release] = releasesWithNewEntries(outlines.target, outlines.result);
    return release && `The entry is under ${quote(release)}, which ${branch} may have released already.`;
  }
  const [flaw] = newFlaws(result.flaws(), target.flaws(), changed.flaws());
  if (flaw) return `The result ${flaw}.`;
  const [name] = newlyUndefined(result, target, changed);
  if (name) return `The result uses ${name}, and does not define or import it there.`;
  const key = keyTwice(outlines);
  if (key) return `Both sides set ${key}.`;
  const block = emptiedBlock(outlines);
  return block && `Nothing is left in ${quote(block)}.`;
}
