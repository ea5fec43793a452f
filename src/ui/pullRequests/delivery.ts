// Offers a plan in the way that this user works, with the other way one step away.
import * as vscode from 'vscode';
import { apiKindOf } from '../../forge/connect';
import { cancelled } from '../../git/errors';
import type { RunResult } from '../../operations/engine/runner';
import { isEmptyPlan, type Plan } from '../../operations/plan/plan';
import {
  deliveryFor,
  rememberDelivery,
  type DeliveryAdvice,
  type DeliveryQuestion,
} from '../../operations/pullRequests/delivery';
import { forgeFailure } from '../../operations/pullRequests/onForge';
import { matchesAny } from '../../util/glob';
import { listed } from '../../util/words';
import type { Delivery } from '../../workflow/policy/policy';
import type { Snapshot } from '../../workflow/snapshot';
import type { App } from '../app';
import { warn, whileBusy } from '../common/messages';
import { leftOutButtons } from '../operations/outcome';
import { runPlan } from '../operations/perform';
import { preview, type Adjustment } from '../operations/preview';
import type { OpenRepository } from '../repositories/openRepository';
import { connectForge } from './connect';
import { withKnownForge, withNewSettings } from './knownForge';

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
  /** Asks what the first plan has left open, before it is shown. Returns whether to plan again. */
  complete?: (plan: Plan) => Promise<boolean>;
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
  const connecting = ({ requests: [first] = [] }: Plan): Adjustment[] => {
    const known = withForge ?? snapshot;
    const { kind, project } = first?.forge ?? {};
    if (!project || !apiKindOf(kind) || known.isOffline || (known.connector && !forgeFailure(known))) return [];
    const apply = async (): Promise<Plan> => {
      await connectForge({ repo });
      withForge = await withNewSettings(repo, known);
      return remake();
    };
    return [{ label: `Connect to ${project.host}…`, description: 'to open it from here', icon: 'plug', apply }];
  };
  let plan = await remake();
  if (await proposal.complete?.(plan)) plan = await remake();
  for (;;) {
    if (isEmptyPlan(plan)) {
      void warn(plan.warnings.join(' '), leftOutButtons(repo, plan));
      throw cancelled();
    }
    const chosen = await preview(app, plan, [
      ...(usual ? [otherWay(usual)] : []),
      ...(proposal.adjustments?.(plan, remake) ?? []),
      ...connecting(plan),
    ]);
    if (!chosen) break;
    plan = await chosen.apply();
  }
  await rememberChoice(repo, usual, byRequest ? 'pull-request' : 'direct');
  return runPlan(app, repo, plan);
}
