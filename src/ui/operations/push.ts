import { BranchwiseError, isKind } from '../../git/errors';
import { HEADS } from '../../git/refs';
import { changedRefs, planPush } from '../../operations/push';
import { pickMany } from '../common/questions';
import type { Invocation } from '../invocation';
import { offerRequest } from '../pullRequests/refused';
import { prepare, propose } from './perform';
import { entryFor } from './undo';

export async function pushBranches({ app, repo, target: { id }, selection }: Invocation): Promise<void> {
  const snapshot = await prepare(repo);
  let refs = id ? changedRefs(entryFor(repo, id)) : selection.flatMap(({ branch }) => (branch ? HEADS + branch : []));
  if (!refs.length) {
    const differing = [...snapshot.branches.values()].filter(({ local, remote }) => local && local !== remote?.oid);
    if (!differing.length) throw new BranchwiseError('nothing-to-do', 'The remote already has everything.');
    const choices = differing.map(({ name, remote }) => ({
      label: name,
      description: remote ? '' : 'not published yet',
      value: HEADS + name,
      active: name === snapshot.refs.head.branch,
    }));
    refs = await pickMany('Push which branches?', choices);
  }
  try {
    await propose(app, repo, () => planPush(snapshot, refs));
  } catch (error) {
    if (!isKind(error, 'push-refused') || !(await offerRequest(app, repo, refs, error.output))) throw error;
  }
}
