import { requireRecentGit } from '../git/repository';
import { dismiss, dismissedIds, audit as runAudit, toReport } from '../placement/audit/audit';
import { RULES } from '../placement/audit/rules';
import { statusReport } from '../workflow/topics/report';
import { parse, usageError } from './arguments';
import { readSnapshot } from './repository';
import { print, printJson, progress, warn, type ExitCode } from './terminal';

export async function audit(args: string[]): Promise<ExitCode> {
  const { values } = parse('audit', args);
  const snapshot = await readSnapshot(values.branches);
  await requireRecentGit(snapshot.repository.git);
  progress('Checking the rules');
  const all = await runAudit(snapshot);
  const dismissed = [...dismissedIds(snapshot)];
  for (const id of values.dismiss ?? []) {
    if (!all.some((finding) => finding.id === id)) throw usageError(`There is no finding "${id}".`);
    const ids = toReport(all, dismissed).find((finding) => finding.id === id)?.ids ?? [id];
    await dismiss(snapshot.repository.git, ids);
    dismissed.push(...ids);
  }
  const findings = toReport(all, dismissed).map(({ id, rule, message, commits, remedy }) => ({
    rule,
    message,
    id,
    why: RULES[rule].why,
    commits,
    mend: remedy.title,
  }));
  if (snapshot.config.partialClone)
    warn('This is a partial clone: a rule is skipped where it needs files that are not downloaded.');
  printJson({ findings });
  print(
    findings
      .map(({ rule, message, why, mend, id }) => `${rule}: ${message}\n  ${why}\n  To fix: ${mend}.\n  Id: ${id}`)
      .join('\n\n') || 'No findings.',
  );
  return findings.length ? 1 : 0;
}

export async function report(args: string[]): Promise<ExitCode> {
  const text = await statusReport(await readSnapshot(parse('report', args).values.branches));
  print(text.trimEnd());
  printJson({ report: text });
  return 0;
}
