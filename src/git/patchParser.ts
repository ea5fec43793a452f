export interface PatchLine {
  sign: '+' | '-' | ' ';
  text: string;
  /** Line numbers before and after the change. A line on one side only carries its place on the other. */
  oldLine: number;
  newLine: number;
}

export interface FilePatch {
  oldPath: string;
  path: string;
  status: 'added' | 'deleted' | 'modified';
  binary: boolean;
  /** The blob ids before and after. */
  oids: string[];
  hunks: PatchLine[][];
  /** For each hunk, the line above it that git takes for a heading. */
  headings: string[];
}

const ESCAPES: Record<string, string> = { a: '\x07', b: '\b', f: '\f', n: '\n', r: '\r', t: '\t', v: '\v' };

/** Undoes the C-style quoting that git gives unusual paths. */
function unquote(path: string): string {
  if (!path.startsWith('"')) return path;
  const bytes = Buffer.from(path.slice(1, -1))
    .toString('latin1')
    .replace(/\\([0-7]{3}|.)/g, (_, code: string) =>
      code.length === 3 ? String.fromCharCode(parseInt(code, 8)) : (ESCAPES[code] ?? code),
    );
  return Buffer.from(bytes, 'latin1').toString();
}

export function parsePatch(text: string): FilePatch[] {
  const files: FilePatch[] = [];
  let [oldLine, newLine] = [0, 0];
  for (const line of text.split('\n')) {
    const file = files.at(-1);
    const hunk = file?.hunks.at(-1);
    if (line.startsWith('diff --git ')) {
      // Both halves name the same path, unless "rename" lines follow and say otherwise.
      const names = line.slice('diff --git '.length);
      const path = unquote(names.slice(0, (names.length - 1) / 2)).slice(2);
      files.push({ oldPath: path, path, status: 'modified', binary: false, oids: [], hunks: [], headings: [] });
    } else if (file && line.startsWith('@@ ')) {
      [oldLine = 0, newLine = 0] = /-(\d+)\S* \+(\d+)/.exec(line)?.slice(1).map(Number) ?? [];
      file.hunks.push([]);
      file.headings.push(line.replace(/^@@ .*? @@ ?/, ''));
    } else if (hunk) {
      const sign = line[0];
      if (sign !== '+' && sign !== '-' && sign !== ' ') continue;
      hunk.push({ sign, text: line.slice(1), oldLine, newLine });
      if (sign !== '+') oldLine++;
      if (sign !== '-') newLine++;
    } else if (file) readHeader(file, line);
  }
  return files;
}

function readHeader(file: FilePatch, line: string): void {
  if (line.startsWith('rename from ')) file.oldPath = unquote(line.slice('rename from '.length));
  else if (line.startsWith('rename to ')) file.path = unquote(line.slice('rename to '.length));
  else if (line.startsWith('new file ')) file.status = 'added';
  else if (line.startsWith('deleted file ')) file.status = 'deleted';
  else if (line.startsWith('index ')) file.oids = line.split(' ')[1]?.split('..') ?? [];
  else if (line.startsWith('Binary files ')) file.binary = true;
}
