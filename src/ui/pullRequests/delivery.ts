// Offers a plan in the way that this user works, with the other way one step away.
import * as vscode from 'vscode';
import { badInput, cancelled } from '../../git/errors';
import type { RunResult } from '../../operations/engine/runner';
import { isEmptyPlan, type Plan } from '../../operations/plan/plan';
import {
  deliveryFor,
  rememberDelivery,
  type DeliveryAdvice,
  type DeliveryQuestion,
} from '../../operations/pullRequests/delivery';
import { forgeOf, rememberForgeKind, rememberForgeUrl } from '../../operations/pullRequests/forge';
import { parseRemoteUrl } from '../../operations/pullRequests/remoteUrl';
import { matchesAny } from '../../util/glob';
import { listed } from '../../util/words';
import { FORGE_KINDS, type Delivery, type ForgeKind } from '../../workflow/policy/policy';
import type { Snapshot } from '../../workflow/snapshot';
import type { App } from '../app';
import { warn, whileBusy } from '../common/messages';
import { ask, pickOne } from '../common/questions';
import { leftOutButtons } from '../operations/outcome';
import { runPlan } from '../operations/perform';
import { preview, type Adjustment } from '../operations/preview';
import type { OpenRepository } from '../repositories/openRepository';

const FORGE_NAMES: Record<ForgeKind, string> = {
  github: 'GitHub',
  gitlab: 'GitLab',
  bitbucket: 'Bitbucket Cloud',
  'bitbucket-server': 'Bitbucket Server or Data Center',
  gitea: 'Gitea or Forgejo',
  azure: 'Azure DevOps',
  gerrit: 'Gerrit',
};

function isProtected({ scm }: OpenRepository, { branches }: Snapshot, name: string): boolean {
  const remote = branches.get(name)?.remote?.remote;
  // Older versions of the Git extension do not tell. They know only the setting.
  if (scm.isBranchProtected)
    return scm.isBranchProtected({ type: 0, name, upstream: remote ? { remote, name } : undefined });
  return matchesAny(vscode.workspace.getConfiguration('git', scm.rootUri).get<string[]>('branchProtection'), name);
}

export const usualDelivery = (
  repo: OpenRepository,
  snapshot: Snapshot,
  question: DeliveryQuestion,
): DeliveryAdvice | undefined =>
  deliveryFor(snapshot, { ...question, isProtected: (name) => isProtected(repo, snapshot, name) });

const withNewSettings = async (repo: OpenRepository, { fetchProblem, isOffline }: Snapshot): Promise<Snapshot> => ({
  ...(await repo.fresh()),
  fetchProblem,
  isOffline,
});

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

export async function rememberChoice(
  repo: OpenRepository,
  usual: DeliveryAdvice | undefined,
  way: Delivery,
): Promise<void> {
  if (usual && usual.way !== way) await rememberDelivery(repo.git, way);
}

export interface Offer extends DeliveryQuestion {
  make: (snapshot: Snapshot, byRequest: boolean) => Promise<Plan>;
  /** `remake` plans again, in the way that is on show. */
  adjustments?: (plan: Plan, remake: () => Promise<Plan>) => Adjustment[];
  /** There is no choice between a pull request and a direct change. */
  hasOneWay?: boolean;
  /** How a pull request would do less. */
  requestRemark?: string;
}

export async function proposeEitherWay(
  app: App,
  repo: OpenRepository,
  snapshot: Snapshot,
  proposal: Offer,
): Promise<RunResult> {
  const usual = proposal.hasOneWay ? undefined : usualDelivery(repo, snapshot, proposal);
  let byRequest = usual?.way === 'pull-request';
  let withForge: Snapshot | undefined;
  const remake = async (): Promise<Plan> => {
    if (byRequest) withForge ??= await withKnownForge(repo, snapshot);
    return whileBusy('Trying the steps in memory', () => proposal.make(withForge ?? snapshot, byRequest));
  };
  const otherWay = ({ way, why }: DeliveryAdvice): Adjustment => ({
    label: byRequest ? `Change ${listed(proposal.branches, 3)} directly instead` : 'Open a pull request instead',
    description: byRequest ? undefined : proposal.requestRemark,
    detail:
      why && byRequest === (way === 'pull-request')
        ? `${byRequest ? 'A pull request' : 'A direct change'} comes first, because ${why}.`
        : undefined,
    icon: 'arrow-swap',
    apply() {
      byRequest = !byRequest;
      return remake();
    },
  });
  let plan = await remake();
  for (;;) {
    if (isEmptyPlan(plan)) {
      void warn(plan.warnings.join(' '), leftOutButtons(repo, plan));
      throw cancelled();
    }
    const chosen = await preview(app, plan, [
      ...(usual ? [otherWay(usual)] : []),
      ...(proposal.adjustments?.(plan, remake) ?? []),
    ]);
    if (!chosen) break;
    plan = await chosen.apply();
  }
  await rememberChoice(repo, usual, byRequest ? 'pull-request' : 'direct');
  return runPlan(app, repo, plan);
}
