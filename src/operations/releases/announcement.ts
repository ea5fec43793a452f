// The mail that says a testing branch has been rebuilt. It is written at the end, from what the branch then holds.
import type { Git } from '../../git/git';
import { isAncestor } from '../../git/log';
import { HEADS, LONG_ID_LENGTH } from '../../git/refs';
import { listed } from '../../util/words';
import type { Rebuilt } from '../plan/plan';

const MOST_ANNOUNCED = 50;

export async function announcementOf(git: Git, { branch, tag, oldTip, topics, reverted }: Rebuilt): Promise<string> {
  const [merged, missing]: [string[], string[]] = [[], []];
  for (const [name, oid] of topics) ((await isAncestor(git, oid, HEADS + branch)) ? merged : missing).push(name);
  const paragraphs = [
    `Subject: ${branch} has been rewound and rebuilt on ${tag}`,
    `${tag} is out, and ${branch} now starts from it.\nIts old history is gone, so your next fetch will report a forced update.`,
    `If you have work on top of the old ${branch}, move it with:\n\n    git rebase --onto ${tag} ${oldTip.slice(0, LONG_ID_LENGTH)} YOUR-BRANCH`,
    merged.length
      ? `These topics were merged again:\n\n${merged.map((name) => `  ${name}`).join('\n')}`
      : 'No topics were carried over.',
    ...(missing.length ? [`These were not merged again: ${listed(missing, MOST_ANNOUNCED)}.`] : []),
    ...(reverted.length ? [`These had been reverted, and were left out: ${listed(reverted, MOST_ANNOUNCED)}.`] : []),
  ];
  return `${paragraphs.join('\n\n')}\n`;
}
