// Verifies one text file, from its three stages and the result alone.
import { kindOfPath } from '../../placement/change/paths';
import { outlineOfChangelog } from '../../syntax/changelog';
import { outlineOfCode } from '../../syntax/codeOutline';
import { grammarOf } from '../../syntax/grammars';
import { isKnownFormat, outlineByIndentation } from '../../syntax/indentOutline';
import type { Aliases, Outline } from '../../syntax/outline';
import { readRoughly, readSource, sourceIn, type FileReading } from '../../syntax/reading';
import { TimeSlicer } from '../../util/timeSlicer';
import { checkCounts } from './counts';
import { checkEdits } from './edits';
import { rewordedBlocks } from './rewordedBlocks';
import { eachVersion, type FourVersions, type FileSetting } from './versions';
import { checkForm } from './wellFormed';

const LFS_POINTER = /^version https:\/\/(git-lfs|hawser)\./;

/** Each is a fact about the whole file, which the result must have from the target unless the change alters it. */
const CONVENTIONS: [what: string, read: (text: string) => unknown][] = [
  ['byte-order mark', (text) => text.startsWith('\xef\xbb\xbf')],
  ['line ends', (text) => [text.includes('\r\n'), /(?<!\r)\n/.test(text)].join()],
  ['last line end', (text) => text.endsWith('\n')],
];

function checkBytes(bytes: FourVersions<Buffer>, { branch }: FileSetting): string | undefined {
  const texts = eachVersion(bytes, (each) => each.toString('latin1'));
  if (LFS_POINTER.test(texts.result) && texts.result !== texts.target && texts.result !== texts.changed)
    return 'This is a Git LFS pointer, whose lines cannot be merged. Take one side.';
  if (
    texts.result.includes('\xef\xbb\xbf', 1) &&
    !Object.values(texts)
      .slice(0, 3)
      .some((text) => text.includes('\xef\xbb\xbf', 1))
  )
    return 'The byte-order mark is no longer at the start of the file.';
  if (/^<{7} /m.test(texts.result) && !/^<{7} /m.test(texts.target)) return 'The change itself has a conflict marker.';
  const broken = CONVENTIONS.find(([, read]) => {
    const { base, target, changed, result } = eachVersion(texts, read);
    return result !== (base === changed || !texts.base ? target : changed);
  });
  return broken && `The result does not keep the ${broken[0]} that ${branch} and the change call for.`;
}

/** All four are read in the same way. A tree with errors has blocks that the code has not. */
export function outlinesOf(path: string, readings: FourVersions<FileReading>): FourVersions<Outline> {
  if (kindOfPath(path) === 'changelog') return eachVersion(readings, ({ source }) => outlineOfChangelog(source));
  const hasTrees = [readings.base, readings.target, readings.changed].every(({ code }) => code && !code.tree.errors);
  const outline = ({ source, code }: FileReading, aliases?: Aliases): Outline =>
    hasTrees && code ? outlineOfCode(code.tree, aliases) : outlineByIndentation(path, source, aliases);
  const [base, asChanged] = [outline(readings.base), outline(readings.changed)];
  const aliases = rewordedBlocks(base, asChanged);
  const changed = aliases.size ? outline(readings.changed, aliases) : asChanged;
  return { base, changed, target: outline(readings.target, aliases), result: outline(readings.result, aliases) };
}

export async function readAll(path: string, bytes: FourVersions<Buffer>): Promise<FourVersions<FileReading>> {
  const slicer = new TimeSlicer();
  const read = async (version: Buffer): Promise<FileReading> => {
    await slicer.pause();
    return readSource(path, sourceIn(version));
  };
  const [base, target, changed] = [await read(bytes.base), await read(bytes.target), await read(bytes.changed)];
  return { base, target, changed, result: bytes.result.equals(bytes.target) ? target : await read(bytes.result) };
}

function check(
  bytes: FourVersions<Buffer>,
  readings: FourVersions<FileReading>,
  setting: FileSetting,
): string | undefined {
  const { path } = setting;
  const outlines = outlinesOf(path, readings);
  const isRough = !grammarOf(path) && !isKnownFormat(path) && kindOfPath(path) !== 'changelog';
  return (
    checkBytes(bytes, setting) ??
    checkForm(readings, outlines, setting) ??
    checkEdits(outlines, setting, isRough) ??
    checkCounts(outlines, setting)
  );
}

/** Undefined where nothing of either side is lost, and the result is well formed. Otherwise the thing to check. */
export const verifyText = async (bytes: FourVersions<Buffer>, setting: FileSetting): Promise<string | undefined> =>
  check(bytes, await readAll(setting.path, bytes), setting);

/** The same without parsers, for the many conflicts of a project's past. */
export const verifyRoughly = (bytes: FourVersions<Buffer>, setting: FileSetting): string | undefined =>
  check(
    bytes,
    eachVersion(bytes, (each) => readRoughly(setting.path, sourceIn(each))),
    setting,
  );
