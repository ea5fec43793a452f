// What a cell says, in short and in full.
import type { Cell, CellState } from '../../placement/backports/rows';
import type { OutlookMessage } from './messages';
import type { BoardModel, Spot } from './model';

const SHORT_ID = 7;
const STATES: Record<CellState, string> = {
  there: 'there',
  needed: 'needed',
  declined: 'declined',
  pushed: 'pushed',
  unlikely: 'less likely',
  'no-code': 'lacks the code',
  'no-change': 'no change',
  reverted: 'reverted',
  'passed-over': 'passed over',
};
const FLAGS: Record<NonNullable<Cell['flag']>, string> = {
  correction: 'correction',
  declared: 'asked for',
  partly: 'partly there',
};
const OUTLOOKS: Record<OutlookMessage['state'], string> = {
  applies: '',
  unknown: '',
  clean: 'clean',
  conflicts: 'conflicts',
  proposal: 'has proposal',
  'needs-earlier': 'needs a commit',
  lacks: 'uses missing code',
  breaks: 'needs a look',
  there: 'no change',
  driver: 'merge driver',
};

export const shortId = (commit: string): string => commit.slice(0, SHORT_ID);

function stateInWords(model: BoardModel, { branch, cell }: Spot): string {
  const { state, flag, missing, buildsOn, request } = cell;
  if (buildsOn && state === 'no-code' && model.isTickedAt({ commit: buildsOn, branch })) return 'follows a ticked one';
  if (missing) return missing.isRevert ? '⚠ lacks revert' : '⚠ lacks follow-up';
  if (request && !(state === 'there' && flag)) return `${request.id} ${request.state}`;
  return flag && (state === 'needed' || state === 'there') ? `⚠ ${FLAGS[flag]}` : STATES[state];
}

export function inShort(model: BoardModel, spot: Spot): string {
  const { cell } = spot;
  const outlook = model.outlookOf(spot)?.state;
  if (!model.canTick(spot)) return `${cell.state === 'there' && !cell.flag ? '✓ ' : ''}${stateInWords(model, spot)}`;
  const words = [outlook === 'there' ? '' : stateInWords(model, spot), outlook && OUTLOOKS[outlook]].filter(Boolean);
  // Side by side there is room for one, and the colour says that it is needed.
  const isTight = model.branches.length > 1;
  const shown = isTight
    ? words.slice(cell.state === 'needed' && !cell.flag && !cell.request ? -1 : 0).slice(0, 1)
    : words;
  return `${model.isTicked(spot) ? '☑' : '☐'} ${shown.join(', ')}`;
}

export function inFull(model: BoardModel, spot: Spot): string {
  const { cell, branch } = spot;
  const { missing } = cell;
  const outlook = model.outlookOf(spot);
  const subject = missing && model.board.rows.find(({ commit }) => commit === missing.commit)?.subject;
  return [
    `On ${branch}: ${cell.state === 'there' && cell.flag ? FLAGS.partly : STATES[cell.state]}.`,
    cell.why,
    missing && `It lacks the ${missing.isRevert ? 'revert' : 'follow-up'} ${shortId(missing.commit)} (${subject}).`,
    outlook && `A trial cherry-pick: ${outlook.text.replace(/\.$/, '')}.`,
  ]
    .filter(Boolean)
    .join(' ');
}
