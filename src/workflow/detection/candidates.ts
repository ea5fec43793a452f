// Chooses the branches whose history is worth reading, from refs and configuration alone.
import type { Config } from '../../git/config';
import type { Oid } from '../../git/git';
import { matchesAny } from '../../util/glob';
import { findBranch, tipOf, tipsOf, type Branch } from '../branches/branches';
import { gitFlowNames, isOfKind, type GitFlowNames } from '../branches/gitFlow';
import { isImportBranch } from '../branches/importBranches';
import { classify, looksLikeTopic, ofKind, type ParsedName } from '../branches/names';
import type { PinnedBranch, Policy } from '../policy/policy';
import { readAnswers, type LayoutAnswers } from './answers';

/** Up to this many branches, all are read. Beyond it, those with a topic's name need a tag on their tip. */
const FEW_BRANCHES = 50;

/** What is known before any history is read. */
export interface Project {
  branches: Map<string, Branch>;
  tags: Map<string, Oid>;
  config: Config;
  policy: Policy;
  defaultBranch?: string;
  /** The project's own remote. */
  remote?: string;
  shallow: boolean;
}

/** A branch that may be an integration branch. */
export interface Candidate {
  name: string;
  /** Missing when the name suggests nothing. */
  parsedName?: ParsedName;
  /** The local and the remote tip, where they differ. */
  tips: Oid[];
  /** The project has a remote, and that does not have this branch. */
  isPrivate: boolean;
  pinned?: PinnedBranch;
  /** Why it counts whatever its history shows. */
  declared?: string;
}

export function findCandidates(project: Project): Candidate[] {
  const { branches, policy, config } = project;
  const gitFlow = gitFlowNames(config);
  if (policy.branches?.length) return policy.branches.flatMap((pinned) => pinnedCandidate(pinned, branches, gitFlow));

  const answers = readAnswers(config);
  const hasRemote = !!branches.get(project.defaultBranch ?? '')?.remote;
  const tagged = new Set(project.tags.values());
  return [...branches.values()].flatMap((branch) => {
    const { name, local, remote } = branch;
    // A colleague's remote does not define the project's branches.
    const isShared = !!remote && [project.remote, 'origin'].includes(remote.remote);
    if (!local && !isShared) return [];
    const declared = whyDeclared(name, project, gitFlow, answers);
    const parsedName = nameOf(name, gitFlow) ?? (name === project.defaultBranch ? ofKind('trunk') : undefined);
    const isPrivate = hasRemote && !isShared;
    const isWorthReading = branches.size <= FEW_BRANCHES || !looksLikeTopic(name) || tagged.has(tipOf(branch));
    const isRelease = isOfKind(name, 'release', gitFlow);
    if (!declared && !parsedName && !isRelease && (isPrivate || !isWorthReading)) return [];
    if (matchesAny(policy.ignoreBranches, name) || answers.topics.includes(name)) return [];
    if (!declared && isImportBranch(config, name)) return [];
    return [{ name, parsedName, tips: tipsOf(branch), isPrivate, declared }];
  });
}

function pinnedCandidate(pinned: PinnedBranch, branches: Map<string, Branch>, gitFlow: GitFlowNames): Candidate[] {
  const branch = findBranch(branches, pinned.name);
  if (!branch) return [];
  const parsedName = nameOf(branch.name, gitFlow) ?? ofKind('stable');
  return [
    { name: branch.name, parsedName, tips: tipsOf(branch), isPrivate: false, pinned, declared: 'listed in the policy' },
  ];
}

function whyDeclared(
  name: string,
  project: Project,
  gitFlow: GitFlowNames,
  answers: LayoutAnswers,
): string | undefined {
  if (name === gitFlow.production) return 'the production branch in the git-flow configuration';
  if (name === gitFlow.develop) return 'the development branch in the git-flow configuration';
  if (name === project.defaultBranch) return 'the default branch';
  return answers.integration.includes(name) ? 'confirmed by you' : undefined;
}

function nameOf(name: string, { production, develop, prefixes }: GitFlowNames): ParsedName | undefined {
  if (name === production) return ofKind('trunk');
  if (name === develop) return ofKind('develop');
  if (!production) return classify(name);
  if ([prefixes.feature, prefixes.bugfix, prefixes.hotfix].some((prefix) => name.startsWith(prefix))) return undefined;
  const linePrefix = [prefixes.release, prefixes.support].find((prefix) => name.startsWith(prefix));
  return classify(linePrefix ? `release/${name.slice(linePrefix.length)}` : name);
}
