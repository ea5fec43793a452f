import type { Commit } from '../git/log';
import { precedentsOf, type Checked } from '../placement/check';
import { reasonsOf } from '../placement/verdict/judge';
import type { Layout } from '../workflow/layout';
import type { CheckJson, CheckRangeJson } from './types';

/** A verdict with what it is about. There is no commit while the change is pending. */
export type Judged = Checked & { message: string; commit?: Commit };

export function checkJson(layout: Layout, { examined, verdict, message, commit }: Judged): CheckJson {
  const { belongsOn, reach, branches, intent, evidence, summary } = verdict;
  return {
    belongsOn,
    summary,
    rule: verdict.rule ?? null,
    flow: layout.flow,
    on: examined.base?.branch ?? null,
    intent: intent.kind,
    confidence: Number(intent.score.toFixed(2)),
    reach,
    branches,
    targets: belongsOn ? verdict.targets : [],
    likelihood: verdict.likelihood === undefined ? null : Number(verdict.likelihood.toFixed(2)),
    precedents: precedentsOf(examined, message, commit?.oid).map(({ oid, subject, wentTo = null }) => ({
      commit: oid,
      subject,
      wentTo,
    })),
    evidence: evidence ? { path: evidence.path, line: evidence.line } : null,
    reasons: examined.skipped ? [examined.skipped] : reasonsOf(verdict),
  };
}

export function checkRangeJson(layout: Layout, results: Judged[]): CheckRangeJson {
  const oldest = layout.integration.find(({ name }) => results.some(({ verdict }) => verdict.belongsOn === name));
  return {
    belongsOn: oldest?.name ?? null,
    commits: results.map((result) => ({
      commit: result.commit?.oid ?? '',
      subject: result.commit?.subject ?? '',
      ...checkJson(layout, result),
    })),
  };
}
