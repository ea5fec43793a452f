import { DAY, YEAR } from '../../util/time';
import { classify, compareNamed, TRUNK_NAMES, type ParsedName } from './names';

const ABANDONED_AFTER = YEAR;
/** Projects rename master to main. So main wins unless master's last commit is this much later. */
const MAIN_LEAD = 30 * DAY;

/** For a repository whose remote names no default branch. */
export function guessDefault(names: string[], current?: string): string | undefined {
  const trunks = TRUNK_NAMES.filter((name) => names.includes(name));
  if (trunks.length) return trunks.find((name) => name === current) ?? trunks[0];
  const usual = names.flatMap((name) => {
    const parsedName = classify(name);
    return parsedName && canBeDefault(parsedName) ? [{ name, parsedName }] : [];
  });
  usual.sort((a, b) => compareNamed(a.parsedName, b.parsedName));
  return usual.at(-1)?.name ?? names.find((name) => name === current) ?? names[0];
}

const canBeDefault = ({ kind, ambiguous }: ParsedName): boolean =>
  !ambiguous && kind !== 'testing' && kind !== 'throwaway';

interface Dated {
  name: string;
  /** Whether a remote has it. */
  isShared: boolean;
  /** 0 while its tip has not been read. */
  time: number;
}

/** Leaves out a `master` or the like that was renamed, or that the project left behind for version lines. */
export function withoutAbandoned(branches: Dated[]): string[] {
  const trunks = branches.filter(({ name }) => TRUNK_NAMES.includes(name));
  const standing = ({ name, time }: Dated): number => (name === 'main' ? time + MAIN_LEAD : time);
  // Two names for one commit are both in use.
  const isAhead = (a: Dated, b: Dated): boolean => a.time !== b.time && standing(a) > standing(b);
  const isRenamed = (trunk: Dated): boolean =>
    trunks.some((other) => (other.isShared === trunk.isShared ? isAhead(other, trunk) : other.isShared));
  const isLeftForLines = ({ time }: Dated): boolean =>
    time > 0 && branches.filter((other) => other.time - time > ABANDONED_AFTER && isLine(other.name)).length > 1;
  const abandoned = trunks.filter((trunk) => isRenamed(trunk) || isLeftForLines(trunk));
  return branches.filter((branch) => !abandoned.includes(branch)).map(({ name }) => name);
}

function isLine(name: string): boolean {
  const parsedName = classify(name);
  return parsedName?.kind === 'line' && !parsedName.ambiguous;
}
