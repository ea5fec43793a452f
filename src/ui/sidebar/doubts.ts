// Says where the layout is a guess, and takes the user's answer.
import { nothingToDo } from '../../git/errors';
import { saveAnswer, type LayoutAnswer } from '../../workflow/detection/answers';
import { oppositeOf, type Doubt } from '../../workflow/detection/doubts';
import type { Invocation } from '../invocation';
import type { OpenRepository } from '../repositories/openRepository';
import type { TreeNode } from '../views/tree';

function inWords(answer: LayoutAnswer): string {
  if ('flow' in answer) return answer.flow === 'backport' ? 'they are backported' : 'they are merged';
  if ('isMerged' in answer) return answer.isMerged ? `${answer.into} is newer` : 'never merge these';
  return answer.isIntegration ? 'it is long-lived' : 'it is a topic';
}

export function doubtNode({ question, why, assumed }: Doubt): TreeNode {
  const tooltip = `${question}\nBranchwise is unsure, and assumes so for now. ${why}\nYour answer is kept in this clone. Configure Workflow can take it back.`;
  return {
    label: question,
    tooltip,
    icon: 'question charts.yellow',
    expanded: true,
    children: () => [
      {
        label: `Yes, ${inWords(assumed)}`,
        description: 'assumed',
        tooltip,
        icon: 'check',
        click: 'confirmLayout',
        id: question,
      },
      { label: `No, ${inWords(oppositeOf(assumed))}`, tooltip, icon: 'close', click: 'correctLayout', id: question },
    ],
  };
}

async function answer(
  repo: OpenRepository,
  question: string | undefined,
  choose: (assumed: LayoutAnswer) => LayoutAnswer,
): Promise<void> {
  const doubt = repo.snapshot?.doubts.find((each) => each.question === question);
  if (!doubt) throw nothingToDo('That question is no longer open.');
  await saveAnswer(repo.git, choose(doubt.assumed));
  await repo.refresh();
}

export const confirmLayout = ({ repo, target }: Invocation): Promise<void> =>
  answer(repo, target.id, (assumed) => assumed);
export const correctLayout = ({ repo, target }: Invocation): Promise<void> => answer(repo, target.id, oppositeOf);
