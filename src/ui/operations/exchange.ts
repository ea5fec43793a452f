import { planMergeFromUrl } from '../../operations/mergeFromUrl';
import { pullRequestText } from '../../operations/requestPull';
import { activeBranches, mainline } from '../../workflow/layout';
import type { App } from '../app';
import { chooseBranch, chooseTopic } from '../common/choose';
import { setContext } from '../common/contextKeys';
import { whileBusy } from '../common/messages';
import { ask } from '../common/pick';
import { registerFork } from '../fork/fork';
import { importSource, outsideSources, showVendorChanges } from './imports';
import { applyPatches, exportPatches } from './patches';
import { prepare, propose } from './perform';

export function registerExchange(app: App): void {
  const { hub } = app;
  registerFork(app);
  app.own(
    hub.onDidChange(
      ({ kind }) =>
        kind === 'history' &&
        setContext(
          'hasVendor',
          hub.sessions.some(({ snapshot }) => snapshot && outsideSources(snapshot).length),
        ),
    ),
  );
  app.command('exportPatches', (session, target) => exportPatches(app, session, target));
  app.command('applyPatches', (session, target) => applyPatches(app, session, target));
  app.command('importSource', (session, target) => importSource(app, session, target));
  app.command('showVendorChanges', showVendorChanges);

  app.command('requestPull', async (session, target) => {
    const snapshot = await session.fresh();
    const name = await chooseTopic(snapshot, target, 'Ask for which topic to be pulled?');
    await app.documents.draft(await whileBusy('Checking what is published', () => pullRequestText(snapshot, name)));
  });

  app.command('mergeFromUrl', async (session, target) => {
    const snapshot = await prepare(session);
    // A pull request gives the address and the branch on one line.
    const [url = '', given] = (
      await ask('Merge a topic from a URL', 'The address of the repository, and then the branch')
    ).split(/\s+(?=[^\s/\\]\S*$)/);
    const branch = target.branch ?? given ?? (await ask('Merge a topic from a URL', 'The branch'));
    const lanes = activeBranches(snapshot);
    const into =
      target.into ??
      (await chooseBranch(
        `Merge ${branch} into which branch?`,
        lanes,
        (lanes.find(({ role }) => role === 'testing') ?? mainline(snapshot))?.name,
      ));
    await propose(app, session, () => planMergeFromUrl(snapshot, url, branch, into));
  });
}
