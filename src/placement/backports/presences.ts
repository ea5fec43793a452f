// Asks of many changes at once whether a branch has them. Trial cherry-picks would take too long for that.
import type { Copy } from '../../workflow/copies/recogniser';
import type { ContentReader } from '../presence/content';
import { judgePresence, type PossibleCopy, type Presence } from '../presence/presence';
import type { MainlineChange, Maintained } from './changes';

/** `changes` has what looks like a copy of each, which may be nothing. */
export async function presencesOn(
  { branch, own, files }: Maintained,
  changes: Map<MainlineChange, Copy[]>,
  reader: ContentReader,
): Promise<Map<MainlineChange, Presence>> {
  const copyIds = new Set([...changes.values()].flat().map(({ oid }) => oid));
  const commits = [...[...changes.keys()].map(({ commit }) => commit), ...own.filter(({ oid }) => copyIds.has(oid))];
  const contentOf = await reader.read(commits, branch.tip, files);
  const presences = new Map<MainlineChange, Presence>();
  for (const [change, copies] of changes) {
    const candidates: PossibleCopy[] = [];
    for (const copy of copies) {
      const content = contentOf(copy.oid);
      candidates.push({ ...copy, content, isGone: await reader.isGone(content, branch.tip) });
    }
    const { oid } = change.commit;
    const omitted = (): string[] => reader.omittedBy(oid, copies);
    presences.set(change, judgePresence({ content: contentOf(oid), candidates, omitted }));
  }
  return presences;
}
