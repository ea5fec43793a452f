// The command line's connection to the forge. The hook, `check` and `status` never load this.
import { connect, type ForgeAccess } from '../forge/connect';
import type { Connector } from '../forge/connector';
import { commandLineToken, ownToken, pathOn } from '../forge/tokens';
import { explain } from '../git/errors';
import { forgeOf, notConnected } from '../operations/pullRequests/forge';
import type { Layout } from '../workflow/layout';
import { warn } from './terminal';
import { trace } from './trace';

export const FORGE_ACCESS: ForgeAccess = { tokenFor: commandLineToken, onWait: warn, log: trace };

/** Without a token there is none, and nothing is said. One that was meant for this project and cannot be used gets a line. */
export async function connectorFor(layout: Layout): Promise<Connector | undefined> {
  const forge = await forgeOf(layout);
  const connector = await connect(layout.repository, forge, FORGE_ACCESS);
  const own = ownToken();
  if (process.env.BRANCHWISE_TOKEN && !own)
    warn('BRANCHWISE_TOKEN is not used: set BRANCHWISE_HOST to its site’s address.');
  else if (!connector && own && forge?.project && pathOn(own.site, forge.project) && !layout.opensRequests)
    warn(`BRANCHWISE_TOKEN is not used. ${explain(notConnected(forge))}`);
  return connector;
}
