// Lays what the team has decided and opened on its forge over a board.
import { isStillOpen } from '../../forge/connector';
import { shortOid } from '../../git/refs';
import { append } from '../../util/lists';
import { perObject } from '../../util/memoryCache';
import { integrationBranch } from '../../workflow/layout';
import { mostTelling, requestOfBranch, type KnownRequests, type ListedRequest } from '../../workflow/requests/known';
import { backportLabelsOf, branchOfMilestone, declineAmong } from '../../workflow/requests/labels';
import { findTopic, type Snapshot } from '../../workflow/snapshot';
import { inOrderOfNeed, scoreOf, type Board, type BoardRow, type Cell } from './rows';

/** No label makes these worth a backport. */
const SETTLED: Cell['state'][] = ['there', 'pushed', 'reverted', 'no-change'];

/** Returns a function that gives a cell as the request's labels and milestone leave it. */
export function deciding(snapshot: Snapshot, request: ListedRequest): (cell: Cell, branch: string) => Cell {
  const { id, milestone } = request;
  const labels = backportLabelsOf(snapshot, request);
  const asking = labels.filter(({ says }) => says === 'backport');
  const named = asking.filter(({ name }) => name);
  const planned = milestone && branchOfMilestone(snapshot, milestone);
  const age = (name: string): number => snapshot.integration.findIndex((branch) => branch.name === name);
  return (cell, branch) => {
    if (SETTLED.includes(cell.state)) return cell;
    const needed = (why: string): Cell => ({ ...cell, state: 'needed', flag: 'declared', likelihood: 1, why });
    const declining = declineAmong(labels, branch);
    if (declining) {
      const why = `Declined by the label “${declining.text}” on ${id}.`;
      return { ...cell, state: 'declined', wouldBe: cell.state, isDeclinedByLabel: true, why };
    }
    const isOpenToAll = !named.length && !cell.isEarlier && cell.state !== 'no-code';
    const label = named.find((each) => each.branch === branch) ?? (isOpenToAll ? asking[0] : undefined);
    if (label) return needed(`${id} has the label “${label.text}”.`);
    if (planned === branch && !(cell.isEarlier && milestone === branch))
      return needed(`${id} is in the milestone “${milestone}”.`);
    if (cell.state !== 'needed' || cell.flag) return cell;
    const unlikely = (why: string): Cell => ({ ...cell, state: 'unlikely', likelihood: 0, why });
    if (named.length) return unlikely(`The labels of ${id} name other branches.`);
    const isLater =
      planned && integrationBranch(snapshot, planned)?.role === 'maintenance' && age(planned) > age(branch);
    return isLater ? unlikely(`${id} is in the milestone “${milestone}”, which is one of ${planned}.`) : cell;
  };
}

/** Returns a function that finds the request which made a row's change. */
export function originalFinder({
  requests,
  commits,
}: KnownRequests): (row: Pick<BoardRow, 'commit' | 'request'>) => ListedRequest | undefined {
  // Some projects land a request with a script, and close it. Otherwise a number in a subject may be a mere mention.
  const closed = new Map(requests.flatMap((request) => (request.state === 'closed' ? [[request.id, request]] : [])));
  const byCommit = new Map(
    requests.flatMap((request) =>
      (commits[request.number] ?? [request.mergedAs]).map((oid) => [oid, request] as const),
    ),
  );
  return ({ commit, request }) => byCommit.get(commit) ?? closed.get(request ?? '');
}

function withBackport(snapshot: Snapshot, cell: Cell, backport: ListedRequest, decide: (cell: Cell) => Cell): Cell {
  const { id, state, url, base, mergedAs = '' } = backport;
  const request = { id, state, url };
  if (cell.state === 'there') return state === 'closed' ? cell : { ...cell, request };
  const onItsWay = (why: string): Cell => ({ state: 'pushed', why, request, isEarlier: cell.isEarlier });
  if (isStillOpen(backport)) return onItsWay(`Its backport ${id} is ${state === 'draft' ? 'a draft' : state}.`);
  const hasArrived = integrationBranch(snapshot, base)?.ancestry?.reaches(snapshot.graph.find(mergedAs));
  if (state === 'merged' && !hasArrived) return onItsWay(`Its backport ${id} is merged. Fetch to see it on ${base}.`);
  // The label has been acted on by the merge, whatever has become of the change since.
  const now = state === 'merged' ? (cell.otherwise ?? cell) : decide(cell.otherwise ?? cell);
  return { ...now, request, why: `${now.why} Its backport ${id} was ${state}.` };
}

export function withRequests(board: Board, snapshot: Snapshot, known: KnownRequests): Board {
  const originalOf = originalFinder(known);
  const decidingOf = perObject((request: ListedRequest) => deciding(snapshot, request));
  const backports = new Map<string, ListedRequest[]>();
  for (const request of known.requests)
    for (const original of request.originals) append(backports, `${request.base} ${original}`, request);

  const rows = board.rows.map((row): BoardRow => {
    const original = originalOf(row);
    const names = [shortOid(row.commit), original?.id ?? row.request];
    const cells = row.cells.map((cell, i) => {
      const branch = board.branches[i] ?? '';
      const decide = (each: Cell): Cell => (original ? decidingOf(original)(each, branch) : each);
      const topic = cell.topic ? findTopic(snapshot, cell.topic) : undefined;
      const ofTopic = topic && requestOfBranch(known, topic.name, [topic.remote?.oid ?? topic.tip]);
      const backport = mostTelling(
        [ofTopic ?? [], ...names.map((name) => backports.get(`${branch} ${name}`) ?? [])].flat(),
      );
      return backport ? withBackport(snapshot, cell, backport, decide) : decide(cell);
    });
    if (!original) return { ...row, cells };
    // A rebased commit may be only a part of what the title says.
    const isWhole = !!row.request || known.commits[original.number]?.length === 1;
    const subject = isWhole ? original.title : row.subject;
    return { ...row, subject, request: original.id, requestAuthor: original.author, score: scoreOf(cells), cells };
  });
  return { ...board, rows: inOrderOfNeed(rows), forgeProblem: known.problem };
}
