// Asks of each change that a branch has still to decide whether it belongs there. Only the promising patches are opened.
import type { Oid } from '../../git/git';
import { required } from '../../util/required';
import { isByBot } from '../../workflow/commits/messages';
import type { CommitFacts } from '../habits/commitFacts';
import { readLinesOf, shareOfLines } from '../habits/couldHave';
import { judgeIntent } from '../intent/intent';
import { appraise, belongs, TO_LIST, type Appraisal, type Footing, type Knowledge } from '../verdict/belongs';
import { messageFor, type MainlineChange } from './changes';
import type { Column } from './column';
import { weighNeighbours } from './neighbours';
import type { Reading } from './reading';

/** Beyond the newest so many, a patch is only opened if the message and paths give it this likelihood. */
const WORTH_READING = { newest: 100, likelihood: 0.2 };
/** Log-odds for what the habits leave out: they are learned from single commits to code that a branch has. */
const ODDS = { byBot: -1, eachDoublingOfCommits: -0.4, unread: -0.8, onlyNewFiles: -3 };

export function appraiseChange({ store, snapshot }: Reading, change: MainlineChange, known: Knowledge = {}): Appraisal {
  const { commit, members } = change;
  const { shape: names = [], touched } = store.factsOf(commit) ?? {};
  const shape = new Map(names.map((name) => [name, '']));
  const traits = { message: messageFor(change), paths: store.judgedPathsOf(commit), shape, author: members[0]?.author };
  const intent = judgeIntent(traits.message, shape, '', snapshot.policy);
  return appraise(traits, intent, snapshot.policy, { ...known, touched });
}

const appraisalOf = ({ known }: Reading, change: MainlineChange): Appraisal =>
  required(known.appraisals.get(change), 'the appraisal of an open change');

const isOpen = ({ store }: Reading, column: Column, change: MainlineChange): boolean =>
  store.judgedPathsOf(change.commit).length > 0 &&
  (column.isToBeDecided(change) || (column.isStanding(change) && !column.has(change)));

const mayBeNeeded = (reading: Reading, column: Column, change: MainlineChange): boolean =>
  column.isStanding(change) ||
  belongs(appraisalOf(reading, change), footingOn(reading, column, change), TO_LIST).likelihood >=
    WORTH_READING.likelihood;

export async function appraiseOpenChanges(reading: Reading, knowledge: Knowledge): Promise<void> {
  const { changes, columns, known, store, slicer } = reading;
  const open = changes.filter((change) => columns.some((column) => isOpen(reading, column, change)));
  const appraiseEach = async (some: MainlineChange[]): Promise<void> => {
    for (const change of some) {
      known.appraisals.set(change, appraiseChange(reading, change, knowledge));
      await slicer.pause();
    }
  };
  await appraiseEach(open.slice(WORTH_READING.newest).filter(({ commit }) => !store.factsOf(commit)));
  const worthReading = open.filter(
    (change) =>
      !known.appraisals.has(change) ||
      columns.some((column) => isOpen(reading, column, change) && mayBeNeeded(reading, column, change)),
  );
  await store.readLines(worthReading.map(({ commit }) => commit));
  await appraiseEach(worthReading);
}

export async function weighChances(reading: Reading, column: Column): Promise<void> {
  const { git, store, changes, slicer } = reading;
  const open = changes.filter((change) => isOpen(reading, column, change));
  const factsOf = new Map(
    open
      .filter((change, i) => i < WORTH_READING.newest || mayBeNeeded(reading, column, change))
      .flatMap(({ commit }): [Oid, CommitFacts][] => {
        const facts = store.factsOf(commit);
        return facts ? [[commit.oid, facts]] : [];
      }),
  );
  const lines = await readLinesOf(git, column.maintained.branch, factsOf, slicer, column.maintained.files);
  const byNeighbours = weighNeighbours(reading, column, open);
  const bringers = new Map<number, Oid>();
  for (const change of open.toReversed()) {
    const facts = factsOf.get(change.commit.oid);
    const share = facts?.touched?.length ? shareOfLines(facts, lines) : undefined;
    const footing = footingOn(reading, column, change, share);
    footing.shift = (footing.shift ?? 0) + byNeighbours(change);
    // Nothing shows whether it fits: its patch was not read, or it only adds files.
    if (share === undefined) footing.shift = (footing.shift ?? 0) + (facts?.touched ? ODDS.onlyNewFiles : ODDS.unread);
    const buildsOn = share === 0 ? facts?.touched?.map((line) => bringers.get(line)).find(Boolean) : undefined;
    const appraisal = appraisalOf(reading, change);
    if (share === undefined && facts?.touched && !appraisal.expectation) footing.share = 0;
    column.chances.set(change, { ...belongs(appraisal, footing, TO_LIST), share, buildsOn });
    // A later change may build on one that is needed too.
    const isComing = !!facts && ['needed', 'pushed'].includes(column.cellOf(change).state);
    for (const line of facts?.added ?? []) {
      if (isComing) lines.add(line);
      else bringers.set(line, change.commit.oid);
    }
  }
}

function footingOn(reading: Reading, column: Column, change: MainlineChange, share = 1): Footing {
  const { columns } = reading;
  const at = columns.indexOf(column);
  const next = columns[at + 1];
  // A bot updates each branch by itself.
  const isAutomatic = change.members.every(isByBot);
  const isOn = (other: Column): boolean => other.wasGiven(change) && !isAutomatic;
  const isOnOlder = columns.slice(0, at).some(isOn) || column.presences.get(change)?.state === 'undone';
  return {
    share,
    shift: ODDS.byBot * Number(isAutomatic) + ODDS.eachDoublingOfCommits * Math.log2(change.members.length),
    givenTo: (isOnOlder && 'older') || (next && isOn(next) ? 'newer' : undefined),
    asFar: next && appraisalOf(reading, change).expectation?.asFarAs(column.maintained.branch.name),
  };
}
