import { badInput } from '../../git/errors';
import type { Entry } from '../../operations/engine/entry';
import { lastUndoable, planUndo } from '../../operations/undo';
import type { Invocation } from '../invocation';
import type { OpenRepository } from '../repositories/openRepository';
import { prepare, previewAndRun } from './perform';

export function entryFor(repo: OpenRepository, id: string): Entry {
  const entry = repo.runner.journal.entries().find((each) => each.id === id);
  if (entry) return entry;
  throw badInput('That operation is no longer in the journal.');
}

export async function undo({ app, repo, target: { id } }: Invocation): Promise<void> {
  const { repository } = await prepare(repo);
  await previewAndRun(app, repo, () => planUndo(repository, id ? entryFor(repo, id) : lastUndoable(repo.entries)));
}
