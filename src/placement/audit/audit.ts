import { addConfig, unsetConfig } from '../../git/config';
import { unlessNotDownloaded } from '../../git/errors';
import type { Git } from '../../git/git';
import { append } from '../../util/lists';
import { required } from '../../util/required';
import { activeBranches } from '../../workflow/layout';
import { isEnabled, type RuleId } from '../../workflow/policy/policy';
import { findTopic, type Snapshot } from '../../workflow/snapshot';
import { findLanding } from '../../workflow/topics/landing';
import type { Finding } from './finding';
import { RULES, type Rule } from './rules';

const DISMISSED = 'branchwise.dismissed';

/** Dismissed findings are included, and repeats are not joined yet. A repository with one integration branch gets none. */
export async function audit(snapshot: Snapshot): Promise<Finding[]> {
  if (activeBranches(snapshot).length < 2) return [];
  const findings: Finding[] = [];
  for (const [rule, { check }] of Object.entries(RULES) as [RuleId, Rule][]) {
    if (!isEnabled(snapshot.policy, rule)) continue;
    const faults = await Promise.resolve(check(snapshot, snapshot.repository.git)).catch(unlessNotDownloaded([]));
    findings.push(...faults.map((fault) => ({ ...fault, rule, id: `${rule}:${fault.about}` })));
  }
  const open = new Map<string, Finding>();
  for (const each of findings) {
    // Nothing is left to fix on a topic that has been squashed into the mainline.
    const topic = each.rule === 'rewritten-after-merge' ? undefined : findTopic(snapshot, each.remedy.branch);
    if (!topic || !(await findLanding(snapshot, topic))) open.set(each.id, each);
  }
  return [...open.values()];
}

export interface Reported extends Finding {
  /** Its own id and those of its repeats. Dismissing it dismisses them all. */
  ids: string[];
}

/** Leaves out what was dismissed, and joins the repeats of one thing under the latest. */
export function toReport(findings: Finding[], dismissed: string[]): Reported[] {
  const groups = new Map<string, Finding[]>();
  for (const each of findings) if (!dismissed.includes(each.id)) append(groups, each.asRepeat ?? each.id, each);
  return [...groups.values()].map((group) => {
    const latest = required(group[0], 'a finding');
    const message = group.length > 1 ? `${group.length} ${latest.asRepeat}` : latest.message;
    return { ...latest, message, ids: group.map(({ id }) => id), commits: group.flatMap(({ commits }) => commits) };
  });
}

export const dismissedIds = ({ config }: Snapshot): string[] => config.all(DISMISSED);
export const restoreDismissed = (git: Git): Promise<void> => unsetConfig(git, DISMISSED);

export async function dismiss(git: Git, ids: string[]): Promise<void> {
  for (const id of ids) await addConfig(git, DISMISSED, id);
}
