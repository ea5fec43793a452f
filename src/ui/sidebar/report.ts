import { statusReport } from '../../workflow/topics/report';
import { whileBusy } from '../common/messages';
import type { Invocation } from '../invocation';

export async function showReport({ app, repo }: Invocation): Promise<void> {
  await app.documents.show(
    `${repo.name} topics.txt`,
    await whileBusy('Writing the report', async () => statusReport(await repo.fresh())),
  );
}
