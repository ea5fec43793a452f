// Reads one version of a file as well as its language allows.
import { once } from 'es-toolkit/function';
import { flawsOfData } from './data';
import { flawsOfCode, flawsOfText } from './flaws';
import { parseCode, type SyntaxTree } from './grammars';
import { namesOf, type Names } from './names';

export interface Code {
  tree: SyntaxTree;
  names: () => Names;
}

export interface FileReading {
  /** With plain line ends, and without a byte-order mark. */
  source: string;
  /** Phrases that follow the name of the file. */
  flaws: () => string[];
  /** For a language that has a grammar. */
  code?: Code;
}

/** A file that is not UTF-8 is read as Latin-1, which keeps different bytes apart. */
export function sourceIn(bytes: Buffer): string {
  const text = bytes.toString();
  return (text.includes('\uFFFD') ? bytes.toString('latin1') : text).replace(/^\uFEFF/, '').replaceAll('\r\n', '\n');
}

/** Starts no parser. */
export const readRoughly = (path: string, source: string): FileReading => ({
  source,
  flaws: () => flawsOfText(path, source),
});

export async function readSource(path: string, source: string): Promise<FileReading> {
  const tree = await parseCode(path, source);
  if (!tree) {
    const flaws = await flawsOfData(path, source);
    return flaws ? { source, flaws: () => flaws } : readRoughly(path, source);
  }
  const names = once(() => namesOf(tree));
  return { source, flaws: () => flawsOfCode(tree, names()), code: { tree, names } };
}
