// The connection for a step that calls the forge.
import { connect } from '../../forge/connect';
import type { Connector } from '../../forge/connector';
import { notConnected, type Forge } from '../pullRequests/forge';
import type { Operation } from './operation';

export async function requireConnector({ repository, options }: Operation, forge: Forge): Promise<Connector> {
  const connector = options.forge && (await connect(repository, forge, { ...options.forge, signal: options.signal }));
  if (!connector) throw notConnected(forge);
  return connector;
}
