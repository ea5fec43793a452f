// The line above the table: the last release, and a count for each group that shows just its rows.
import { byId, link } from '../dom';
import { GROUPS, isFolded, type Group } from './groups';
import type { BoardModel } from './model';

const summary = byId('summary');

function opening({ state: { branch }, board }: BoardModel): string {
  if (!board.branches.length) return 'No maintained branch takes backports here.';
  if (!branch) return 'Since each branch’s last release:';
  const release = board.releases[branch];
  return release ? `Since ${release}:` : `${branch} has had no release yet:`;
}

export function drawSummary(model: BoardModel, choose: (group?: Group | 'all') => void): void {
  const { counts, state, board } = model;
  const choice = (group: Group | 'all', text: string): HTMLElement =>
    link(text, () => choose(state.group === group ? undefined : group), {
      'aria-pressed': state.group === group,
      id: `show-${group}`,
    });
  const groups = (Object.keys(GROUPS) as Group[]).filter(
    (group) => group !== 'earlier' && (counts.get(group) || group === 'needed' || group === state.group),
  );
  const links = (some: Group[]): (HTMLElement | string)[] =>
    some.flatMap((group, i) => [
      i ? ', ' : ' ',
      choice(group, `${group === 'flagged' ? '⚠ ' : ''}${counts.get(group) ?? 0} ${GROUPS[group]}`),
    ]);
  const total = [...counts.values()].reduce((sum, count) => sum + count, 0);
  const folded = groups.filter(isFolded);
  const hadFocus = summary.contains(document.activeElement) && document.activeElement?.id;
  summary.replaceChildren(
    opening(model),
    ...(board.branches.length
      ? [
          ...links(groups.filter((group) => !isFolded(group))),
          '. ',
          ...(folded.length ? ['Earlier releases:', ...links(folded), '. '] : []),
          choice('all', `${total} in all`),
          board.isComplete ? '.' : ' so far. Reading the rest…',
        ]
      : []),
  );
  if (hadFocus) document.getElementById(hadFocus)?.focus();
}
