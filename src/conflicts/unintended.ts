// Finds in a tree what the user has rejected, and misses what they wrote.
import type { Git, Oid } from '../git/git';
import { readObjects } from '../git/objects';
import { FEW, listed, quoted } from '../util/words';
import type { Proposal } from './proposals/proposal';

/** Lines that the user wrote in a file, and that the commit should have. */
export type HandLines = [path: string, lines: string[]][];

export const trimmedLines = (content?: Buffer): string[] =>
  (content?.toString() ?? '')
    .split('\n')
    .map((line) => line.trim())
    .filter(Boolean);

/** The other files in which the tree has every line that a rejected proposal added, and none that it removed. */
async function withRejected(git: Git, tree: Oid, withdrawn: Proposal[]): Promise<string[]> {
  const paths: string[] = [];
  for (const { path, entry, before } of withdrawn.flatMap(({ files }) => files.slice(1))) {
    const versions = await readObjects(git, [`${tree}:${path}`, entry?.oid ?? '', before?.oid ?? '']);
    const [now = [], proposed = [], was = []] = versions.map((blob) => trimmedLines(blob?.content));
    const times = (lines: string[], line: string): number => lines.filter((each) => each === line).length;
    const [inProposed, inWas] = [new Set(proposed), new Set(was)];
    const changed = [...proposed.filter((line) => !inWas.has(line)), ...was.filter((line) => !inProposed.has(line))];
    const isAsProposed = changed.length
      ? changed.every((line) => times(now, line) === times(proposed, line))
      : versions[0]?.oid === entry?.oid;
    if (isAsProposed) paths.push(path);
  }
  return paths;
}

export async function lackedBy(git: Git, tree: Oid, wanted: HandLines): Promise<HandLines> {
  const blobs = await readObjects(
    git,
    wanted.map(([path]) => `${tree}:${path}`),
  );
  return wanted.flatMap(([path, lines], i): HandLines => {
    const present = new Set(trimmedLines(blobs[i]?.content));
    const lacking = lines.filter((line) => !present.has(line));
    return lacking.length ? [[path, lacking]] : [];
  });
}

const QUOTED_LENGTH = 60;

/** Such as `app.js (“return 0;”)`. */
export const describeHandLines = (lines: HandLines): string =>
  listed(
    lines.map(([path, each]) => {
      const starts = each.map((line) => line.slice(0, QUOTED_LENGTH));
      return starts.length ? `${path} (${quoted(starts, 3)})` : path;
    }),
    FEW,
  );

/** Undefined when the tree is as the user chose. The message follows a title and a colon. */
export async function findUnintended(
  git: Git,
  tree: Oid,
  withdrawn: Proposal[],
  handLines: HandLines,
): Promise<{ paths: string[]; message: string } | undefined> {
  const [rejected, lacking] = [await withRejected(git, tree, withdrawn), await lackedBy(git, tree, handLines)];
  const findings = [
    ...(rejected.length ? [`what you rejected is still in ${listed(rejected, FEW)}`] : []),
    ...(lacking.length ? [`your edits in the earlier merge are missing from ${describeHandLines(lacking)}`] : []),
  ];
  const paths = [...rejected, ...lacking.map(([path]) => path)];
  return paths.length ? { paths, message: `${findings.join(', and ')}.` } : undefined;
}
