// Connect to the Forge: the only place that asks for a token.
import { apiKindOf, connect } from '../../forge/connect';
import type { RemoteUrl } from '../../forge/remoteUrl';
import { asSite, pathOn, type ApiKind, type Token } from '../../forge/tokens';
import { badInput, cancelled, explain, refusal } from '../../git/errors';
import { forgeOf, notConnected, type Forge } from '../../operations/pullRequests/forge';
import { nowInSeconds } from '../../util/time';
import type { Snapshot } from '../../workflow/snapshot';
import { inform } from '../common/messages';
import { ask, pickOne, prose } from '../common/questions';
import type { OpenRepository } from '../repositories/openRepository';
import { withKnownForge } from './knownForge';

const TOKEN_NEEDS: Record<ApiKind, string> = {
  github: 'A personal access token that may write pull requests and issues',
  gitlab: 'A personal access token with the scope api, from Preferences, Access tokens',
  gitea: 'An access token that may write to repository and issue, from Settings, Applications',
};

/** The policy comes from strangers, so its address is never the one on offer. */
async function chooseSite(snapshot: Snapshot, project: RemoteUrl): Promise<string> {
  const own = (await forgeOf({ ...snapshot, policy: { ...snapshot.policy, forge: undefined } }))?.project;
  const isPublic = /^(github\.com|gitlab\.com|codeberg\.org)$/.test(project.host);
  const isPlain = project.sshPort === undefined && project.path.length === 2;
  if (own?.origin === project.origin && (isPublic || isPlain))
    return isPublic ? `https://${project.host}` : project.origin;
  const check = (text: string): void => {
    const site = asSite(text);
    if (!site || !pathOn(site, project))
      throw badInput(
        'This project’s pull requests are not on that site.',
        'Check the remote’s address, and "forge" in the policy.',
      );
  };
  const prompt = 'Its web address, with the folder if it is installed in one. The token goes to no other';
  return asSite(await ask('Which site do you want to connect to?', prompt, own?.origin, { check })) ?? '';
}

async function askForToken(repo: OpenRepository, forge: Forge, kind: ApiKind, site: string): Promise<Token> {
  const tokenOf = (value: string): Token => ({ site, value, source: 'this box' });
  const check = async (value: string): Promise<void> => {
    const connector = await connect(repo.repository, forge, { ...repo.forge, tokenFor: async () => tokenOf(value) });
    await connector?.requests({ onlyOpen: true, since: nowInSeconds() });
  };
  const prompt = `${TOKEN_NEEDS[kind]}. It is kept in the editor’s secret storage`;
  return tokenOf(await ask(`Token for ${new URL(site).host}`, prompt, '', { check, isSecret: true }));
}

async function wantsNewToken({ tokens, requests }: OpenRepository, site: string): Promise<boolean> {
  const answer = await pickOne(`Connected to ${new URL(site).host}`, [
    { label: 'Connect anew', description: 'with another token or sign-in', icon: 'key', value: 'anew' },
    { label: 'Disconnect', description: 'forgets the token', icon: 'debug-disconnect', value: 'disconnect' },
    ...(requests?.problem ? [{ heading: 'last time' }, ...prose(requests.problem, 'warning')] : []),
  ]);
  if (answer === 'anew') return true;
  await tokens.forget(site);
  void inform(`Disconnected from ${new URL(site).host}.`);
  return false;
}

export async function connectForge({ repo }: { repo: OpenRepository }): Promise<void> {
  const { tokens } = repo;
  const snapshot = await withKnownForge(repo, await repo.fresh());
  const forge = await forgeOf(snapshot);
  const kind = apiKindOf(forge?.kind);
  if (!forge?.project || !kind) throw notConnected(forge);
  const connected = (await tokens.tokenFor(forge.project))?.site;
  if (connected && !(await wantsNewToken(repo, connected))) return;
  const site = connected ?? (await chooseSite(snapshot, forge.project));
  const isSignedIn =
    kind === 'github' &&
    (await tokens.signInToGitHub(site, !!connected).catch((error: unknown) => {
      throw /cancel|consent/i.test(String(error))
        ? cancelled()
        : refusal(`The sign-in to ${site} has failed: ${explain(error)}`);
    }));
  if (!isSignedIn) await tokens.store(await askForToken(repo, forge, kind, site));
  void inform(`Connected to ${new URL(site).host}.`);
}
