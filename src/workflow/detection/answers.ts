// What the user has answered where detection was unsure. Kept in git's configuration, so the hook and the editor agree.
import { addConfig, removeConfig, setConfig, unsetConfig, type Config } from '../../git/config';
import type { Git } from '../../git/git';
import { FLOWS, type Flow } from '../policy/policy';

const INTEGRATION = 'branchwise.integration';
const TOPIC = 'branchwise.topic';
const FLOW = 'branchwise.flow';
const MERGED = 'branchwise.merged';
const NOT_MERGED = 'branchwise.unmerged';
const RETIRED = 'branchwise.retired';
const KEYS = [INTEGRATION, TOPIC, FLOW, MERGED, NOT_MERGED, RETIRED];

export type LayoutAnswer =
  { branch: string; isIntegration: boolean } | { flow: Flow } | { from: string; into: string; isMerged: boolean };

export interface LayoutAnswers {
  integration: string[];
  topics: string[];
  retired: string[];
  flow?: Flow;
  /** Whether one branch is merged into another. Undefined where the user has not said. */
  isMerged: (from: string, into: string) => boolean | undefined;
}

/** No branch has a space in its name. */
const pairOf = (from: string, into: string): string => `${from} ${into}`;

export function readAnswers(config: Config): LayoutAnswers {
  const pairs = new Map([MERGED, NOT_MERGED].flatMap((key) => config.all(key).map((pair) => [pair, key === MERGED])));
  return {
    integration: config.all(INTEGRATION),
    topics: config.all(TOPIC),
    retired: config.all(RETIRED),
    flow: FLOWS.find((flow) => flow === config.get(FLOW)),
    isMerged: (from, into) => pairs.get(pairOf(from, into)),
  };
}

export const hasAnswers = (config: Config): boolean => KEYS.some((key) => config.get(key));

export async function saveAnswer(git: Git, answer: LayoutAnswer): Promise<void> {
  if ('flow' in answer) await setConfig(git, FLOW, answer.flow);
  else if ('isMerged' in answer)
    await addConfig(git, answer.isMerged ? MERGED : NOT_MERGED, pairOf(answer.from, answer.into));
  else await addConfig(git, answer.isIntegration ? INTEGRATION : TOPIC, answer.branch);
}

export const retire = (git: Git, branch: string): Promise<void> => addConfig(git, RETIRED, branch);
export const unretire = (git: Git, branch: string): Promise<void> => removeConfig(git, RETIRED, branch);

export async function forgetAnswers(git: Git): Promise<void> {
  for (const key of KEYS) await unsetConfig(git, key);
}
