// What the user has answered where detection was unsure. Kept in git's configuration, so the hook and the editor agree.
import { addConfig, setConfig, unsetConfig, type Config } from '../../git/config';
import type { Git } from '../../git/git';
import { FLOWS, type Flow } from '../policy/policy';

const INTEGRATION = 'branchwise.integration';
const TOPIC = 'branchwise.topic';
const FLOW = 'branchwise.flow';

export type Answer = { branch: string; isIntegration: boolean } | { flow: Flow };

export interface Answers {
  integration: string[];
  topics: string[];
  flow?: Flow;
}

export function readAnswers(config: Config): Answers {
  return {
    integration: config.all(INTEGRATION),
    topics: config.all(TOPIC),
    flow: FLOWS.find((flow) => flow === config.get(FLOW)),
  };
}

export const hasAnswers = (config: Config): boolean => [INTEGRATION, TOPIC, FLOW].some((key) => config.get(key));

export async function saveAnswer(git: Git, answer: Answer): Promise<void> {
  if ('flow' in answer) await setConfig(git, FLOW, answer.flow);
  else await addConfig(git, answer.isIntegration ? INTEGRATION : TOPIC, answer.branch);
}

export async function forgetAnswers(git: Git): Promise<void> {
  for (const key of [INTEGRATION, TOPIC, FLOW]) await unsetConfig(git, key);
}
