import { shortOid } from '../../git/refs';
import { listed } from '../../util/words';
import { gitFlowNames, isOfKind } from '../../workflow/branches/gitFlow';
import { integrationBranch, mainline, type Layout } from '../../workflow/layout';
import { isEnabled, type RuleId } from '../../workflow/policy/policy';
import type { BaseBranch } from '../change/baseBranch';
import { judgeIntent, type Intent } from '../intent/intent';
import type { Cause } from '../reach/cause';
import type { BranchReach, Evidence } from '../reach/reach';
import { advise, type Advice } from './advice';
import type { Examined } from './examine';
import { askedTargets, usualTargets } from './targets';

export interface Verdict {
  /** Set exactly when there is a warning. */
  belongsOn: string | null;
  rule?: RuleId;
  /** The warning's first sentence, or why there is none. */
  summary: string;
  intent: Intent;
  /** The oldest maintained branch that has the code, whatever the intent. */
  reach: string | null;
  /** Every older branch that has the code, oldest first. */
  branches: string[];
  /** The branches that it should go to if it goes at all, oldest first. */
  targets: string[];
  evidence?: Evidence;
  /** Why the reach and the targets are what they are. */
  reachReasons: string[];
  /** What the project's history, or an earlier answer, says. */
  habitReasons: string[];
  /** That this project would put it on an older branch. Missing until its habits are known. */
  likelihood?: number;
  /** There is no warning, but the status bar says how far back the change applies. */
  isHint?: boolean;
}

/** Puts intent, reach and the project's habits together. Starts no git process. */
export function judge(layout: Layout, examined: Examined, message: string, causes: Cause[] = []): Verdict {
  const { base, topic } = examined;
  const intent = judgeIntent(message, examined.shape, topic, layout.policy);
  const silent = silentVerdict(intent);
  const main = examined.importBranch && mainline(layout)?.name;
  if (main) return { ...silent, ...onImportBranch(examined, main), intent: { ...intent, reasons: [] } };
  if (examined.skipped || !base) return { ...silent, summary: examined.skipped ?? 'There is no integration branch.' };
  if (base.isRetired) return onRetiredBranch(layout, base.branch, examined, silent);
  return onMaintainedBranch(layout, examined, base, { message, intent, causes });
}

function silentVerdict(intent: Intent): Verdict {
  return {
    belongsOn: null,
    summary: '',
    intent,
    reach: null,
    branches: [],
    targets: [],
    reachReasons: [],
    habitReasons: [],
  };
}

/** A commit message, with what was read from it. */
interface ReadMessage {
  message: string;
  intent: Intent;
  causes: Cause[];
}

function onMaintainedBranch(
  layout: Layout,
  examined: Examined,
  base: BaseBranch,
  { message, intent, causes }: ReadMessage,
): Verdict {
  const silent = silentVerdict(intent);

  const presence = examined.presence.map((each) => withCauses(each, causes));
  const reached = reachedBranches(layout, base.branch, presence);
  const [oldest] = reached;
  const firstWithout = presence
    .slice(0, oldest ? presence.indexOf(oldest) : undefined)
    .findLast((each) => each.state !== 'has');
  const reachReasons = [oldest?.why ?? [], firstWithout?.why ?? []].flat();
  const asked = askedTargets(layout, base.branch, intent.declaration);
  if (!oldest && !asked?.names.length) {
    const summary =
      firstWithout?.state === 'unknown'
        ? firstWithout.why
        : `No maintained branch older than ${base.branch} has this code.`;
    return { ...silent, summary, reachReasons: reachReasons.filter((reason) => reason !== summary) };
  }

  const isHotfix = declaresHotfix(layout, message, examined.topic);
  const isEligible = ({ branch }: BranchReach): boolean =>
    isHotfix || layout.policy.sensitivity === 'high' || !integrationBranch(layout, branch)?.promotedFrom;
  const eligible = reached.filter(isEligible);
  const advice: Advice = isHotfix ? { reasons: [] } : advise(examined, message, intent, layout.policy);
  // A fix must follow its cause, however seldom the project goes that far.
  const targets =
    asked ?? usualTargets(eligible, causes.length || isHotfix ? undefined : examined.habits, advice.expectation);
  const branches = (eligible.length ? eligible : reached).map(({ branch }) => branch);
  const found: Verdict = {
    ...silent,
    reach: oldest?.branch ?? null,
    branches,
    targets: targets.names.length ? targets.names : branches,
    evidence: oldest?.evidence,
    reachReasons: [...reachReasons, ...(advice.whyNot ? [] : targets.reasons)],
    habitReasons: advice.reasons,
    likelihood: advice.expectation?.likelihood,
  };
  const [target] = targets.names;
  const stays = (why: string, isHint?: boolean): Verdict => ({
    ...found,
    summary: `${found.reach ?? target} has this code too, but ${why}.`,
    isHint,
  });
  const rule: RuleId = base.forked && layout.flow === 'merge-up' ? 'forked-too-new' : 'fix-on-newer-branch';
  if (advice.whyNot) return stays(advice.whyNot, advice.isHint);
  if (!isEnabled(layout.policy, rule)) return stays(`the rule ${rule} is turned off`);
  if (target) return { ...found, belongsOn: target, rule, summary: warning(layout, examined, base, found, isHotfix) };
  if (asked) return stays('the branches that the message names are not older, maintained ones');
  if (eligible.length) return stays('this project seldom takes a change to so old a branch', true);
  const summary = `${found.reach} has this code too, but it takes hotfixes only. Ordinary fixes go on ${base.branch}.`;
  return { ...found, summary };
}

function warning({ flow }: Layout, { topic }: Examined, base: BaseBranch, verdict: Verdict, isHotfix: boolean): string {
  const { targets, intent } = verdict;
  const it = isHotfix || intent.kind === 'fix' ? 'This fix' : 'This change';
  if (flow === 'backport') return `${it} will need a backport to ${listed(targets.toReversed())}.`;
  if (base.forked) return `${it} belongs on ${targets[0]}, but ${topic ?? 'this work'} was forked from ${base.branch}.`;
  return `${it} belongs on ${targets[0]}, not ${base.branch}.`;
}

function onImportBranch({ importBranch }: Examined, main: string): Pick<Verdict, 'summary'> & Partial<Verdict> {
  return {
    belongsOn: main,
    reach: main,
    targets: [main],
    summary: `${importBranch} is an import branch. This change belongs on ${main}.`,
    reachReasons: ['It must hold the outside source exactly as delivered; the next import would undo your change.'],
  };
}

/** Here `presence` is that of the maintained branches after the retired one. */
function onRetiredBranch(layout: Layout, retired: string, { presence }: Examined, silent: Verdict): Verdict {
  const ended = `${retired} is no longer maintained.`;
  const holders = presence.filter(({ state }) => state === 'has');
  const oldest = holders[0] ?? presence[0];
  if (!oldest) return { ...silent, summary: ended };
  const which = holders.length ? 'that has this code' : 'after it';
  const summary = `${ended} The oldest maintained branch ${which} is ${oldest.branch}.`;
  const branches = holders.map(({ branch }) => branch);
  const found = { ...silent, summary, reach: branches[0] ?? null, branches, reachReasons: [oldest.why] };
  const warns = silent.intent.kind === 'fix' && isEnabled(layout.policy, 'fix-on-newer-branch');
  return { ...found, targets: [oldest.branch], belongsOn: warns ? oldest.branch : null };
}

/** "Hotfix" matters only in a workflow with a branch that takes nothing else, such as git-flow. */
function declaresHotfix({ config, integration }: Layout, message: string, topic = ''): boolean {
  if (!integration.some(({ promotedFrom }) => promotedFrom)) return false;
  return isOfKind(topic, 'hotfix', gitFlowNames(config)) || /^\W{0,9}(\S+\s+)?hot-?fix\b/i.test(message);
}

/** A commit named as the cause outranks the look of the lines. */
function withCauses(presence: BranchReach, causes: Cause[]): BranchReach {
  const [first] = causes;
  if (!first) return presence;
  const { branch, state } = presence;
  const held = causes.find(({ holders }) => holders.includes(branch));
  const named = (cause: Cause): string => `${shortOid(cause.id)}, which the message names as the cause`;
  if (!held) return { branch, state: 'lacks', why: `${branch} does not have ${named(first)}.` };
  const copy = held.copies?.[branch];
  const why = copy ? `${branch} has ${shortOid(copy)}, a copy of ${named(held)}.` : `${branch} has ${named(held)}.`;
  return state === 'differs' || (state === 'has' && copy) ? { ...presence, state: 'has', why } : presence;
}

/** The branches that have the code and lead up to `base` through others that have it too. */
function reachedBranches(layout: Layout, base: string, presence: BranchReach[]): BranchReach[] {
  const reached: BranchReach[] = [];
  const open = new Set([base]);
  for (const branch of layout.integration.toReversed()) {
    const own = presence.find((each) => each.branch === branch.name);
    if (layout.flow === 'backport') {
      if (own && own.state !== 'has') break;
    } else if (!branch.mergesInto.some((into) => open.has(into))) continue;
    if (own?.state === 'has') reached.unshift(own);
    if (!own || own.state === 'has') open.add(branch.name);
  }
  return reached;
}

export const reasonsOf = (verdict: Verdict): string[] => [
  ...verdict.reachReasons,
  ...verdict.habitReasons,
  ...verdict.intent.reasons,
];
