// The row under "Run" for a changelog entry that git would put under a past release.
import { hasMovableEntry, type Plan } from '../../operations/plan/plan';
import type { Adjustment } from './preview';

export function entryAdjustments(
  plan: Plan,
  options: { moveEntries?: boolean },
  remake: () => Promise<Plan>,
): Adjustment[] {
  if (!options.moveEntries && !hasMovableEntry(plan)) return [];
  const label = options.moveEntries
    ? 'Leave the changelog entry where git puts it'
    : 'Move the changelog entry to the unreleased changes';
  const apply = (): Promise<Plan> => {
    options.moveEntries = !options.moveEntries;
    return remake();
  };
  return [{ label, icon: 'list-unordered', apply }];
}
