// Asks what the remote's address does not tell about the forge.
import { parseRemoteUrl } from '../../forge/remoteUrl';
import { badInput } from '../../git/errors';
import { forgeOf, rememberForgeKind, rememberForgeUrl } from '../../operations/pullRequests/forge';
import { callersPart } from '../../workflow/layout';
import { FORGE_KINDS, type ForgeKind } from '../../workflow/policy/policy';
import type { Snapshot } from '../../workflow/snapshot';
import { ask, pickOne } from '../common/questions';
import { OpenRepository } from '../repositories/openRepository';

const FORGE_NAMES: Record<ForgeKind, string> = {
  github: 'GitHub',
  gitlab: 'GitLab',
  bitbucket: 'Bitbucket Cloud',
  'bitbucket-server': 'Bitbucket Server or Data Center',
  gitea: 'Gitea or Forgejo',
  azure: 'Azure DevOps',
  gerrit: 'Gerrit',
};

/** The same moment, with what the user has just answered. */
export const withNewSettings = async (repo: OpenRepository, before: Snapshot): Promise<Snapshot> =>
  repo.connected({ ...(await repo.fresh()), ...callersPart(before) });

function requireWebAddress(text: string): void {
  if (text && !(/^https?:\/\//i.test(text) && parseRemoteUrl(text)))
    throw badInput('That is no web address.', 'It starts with https://.');
}

/** A guess could send a private commit message to a public site. */
async function withKnownSite(repo: OpenRepository, snapshot: Snapshot): Promise<Snapshot> {
  const alias = (await forgeOf(snapshot))?.alias;
  if (!alias) return snapshot;
  const prompt = 'Its web address, such as https://git.example.com. Leave it empty to only push the branch';
  const url = await ask(`Which site does the SSH host “${alias}” stand for?`, prompt, '', {
    mayBeEmpty: true,
    check: requireWebAddress,
  });
  if (!url) return snapshot;
  await rememberForgeUrl(repo.git, url);
  return withNewSettings(repo, snapshot);
}

/** Asks what is not known about the forge. Returns a snapshot that has the answers. */
export async function withKnownForge(repo: OpenRepository, before: Snapshot): Promise<Snapshot> {
  const snapshot = await withKnownSite(repo, before);
  const { kind, project } = (await forgeOf(snapshot)) ?? {};
  if (kind || !project) return snapshot;
  const answer = await pickOne<ForgeKind | 'other'>(
    `What runs on ${project.host}?`,
    [
      ...FORGE_KINDS.map((value) => ({ label: FORGE_NAMES[value], value })),
      { label: 'Something else', description: 'only push the branch', value: 'other' },
    ],
    'That decides the address of a new pull request. Your answer is kept in this clone.',
  );
  if (answer === 'other') return snapshot;
  await rememberForgeKind(repo.git, answer);
  return withNewSettings(repo, snapshot);
}
