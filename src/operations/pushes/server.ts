// What a remote has, for a plan that will push there. Remote-tracking branches may be stale, or cover only a few.
import { memoize } from 'es-toolkit/function';
import { goOnWith } from '../../git/caught';
import type { Oid } from '../../git/git';
import { HEADS } from '../../git/refs';
import { downloadPushed, listPushed } from '../../git/remote';
import { perObject } from '../../util/memoryCache';
import type { Layout } from '../../workflow/layout';
import { branchesOn } from '../fork/branches';

export interface ServerRefs {
  /** By full name. */
  refs: Map<string, Oid>;
  /** The server was not reached, so these are the branches of the last fetch, and no tags. */
  isFromLastFetch: boolean;
}

/** A preview plans again for each option, and asks only once. */
const answersOf = perObject((layout: Layout) => memoize((remote: string) => ask(layout, remote)));

async function ask(layout: Layout, remote: string): Promise<ServerRefs> {
  const { repository, config, isOffline } = layout;
  const refs = isOffline ? undefined : await listPushed(repository.git, config, remote).catch(goOnWith(undefined));
  if (refs) return { refs, isFromLastFetch: false };
  const fetched = [...branchesOn(layout, remote)].map(([name, oid]): [string, Oid] => [HEADS + name, oid]);
  return { refs: new Map(fetched), isFromLastFetch: true };
}

export const serverRefs = (layout: Layout, remote: string): Promise<ServerRefs> => answersOf(layout)(remote);

export const branchNamesIn = (refs: Map<string, Oid>): string[] =>
  [...refs.keys()].flatMap((ref) => (ref.startsWith(HEADS) ? ref.slice(HEADS.length) : []));

/** The server's tip of a branch, with its commits downloaded. */
export async function serverTip(layout: Layout, remote: string, name: string): Promise<Oid | undefined> {
  const oid = (await serverRefs(layout, remote)).refs.get(HEADS + name);
  if (oid) await downloadPushed(layout.repository.git, layout.config, remote, HEADS + name, oid);
  return oid;
}
