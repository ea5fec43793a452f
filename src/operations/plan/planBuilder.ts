import { branchesBetween } from '../../conflicts/proposals/adaptedCopy';
import { propose } from '../../conflicts/proposals/propose';
import { nothingToDo, refusal } from '../../git/errors';
import type { Git, Oid } from '../../git/git';
import { countCommits, isAncestor, isMerge, messageOf, not, readCommits, type Commit } from '../../git/log';
import { mergerFor, type Merger } from '../../git/merger';
import { standInCommit, treeOf } from '../../git/objects';
import { HEADS, REMOTES, shortOid, shortRef } from '../../git/refs';
import { compare } from '../../git/relation';
import { actionInProgress } from '../../git/state';
import { withoutCredentials } from '../../util/credentials';
import { perObject } from '../../util/memoryCache';
import { required } from '../../util/required';
import { count, listed } from '../../util/words';
import { remoteRef, tipOf, type RemoteCopy } from '../../workflow/branches/branches';
import { requireBranch, type Layout } from '../../workflow/layout';
import type { Snapshot } from '../../workflow/snapshot';
import { isUnsure, type Attempt } from '../engine/branchKind';
import { checkoutReason } from '../engine/checkoutReason';
import { describeCarried, describeLost } from '../engine/dropped';
import type { StepContext } from '../engine/operation';
import { adviceFor, treeAfter } from '../engine/predict';
import { branchesAdapting, conflictedPick, treeWithProposals } from '../engine/proposals';
import { attemptPick, cherryPickArguments } from '../engine/steps/cherryPick';
import { attemptCommit, commitCommands } from '../engine/steps/commit';
import { attemptMerge, fastForwardRule, mergeArguments } from '../engine/steps/merge';
import { attemptRebase, rebaseArguments } from '../engine/steps/rebase';
import { attemptRevert, revertArguments, revertMessage } from '../engine/steps/revert';
import { needsOfMerge } from './breakages';
import { requireNewBranch } from './newBranch';
import {
  isEmptyPlan,
  type BranchStep,
  type CherryPickStep,
  type CommitSummary,
  type MergeStep,
  type Plan,
  type RebaseStep,
  type RevertStep,
  type Step,
} from './plan';
import { nameOf, refStep, switchCommand, switchStep } from './steps';

export const COMMITS_SHOWN = 20;

/** A preview plans again for each option. With the same stand-ins, what was found out about them is still cached. */
const standInsOf = perObject<Layout, Map<string, Oid>>(() => new Map());

/** Something to merge. */
export interface Source {
  label: string;
  /** How git is to find it when the step runs. */
  rev: string;
  /** Its tip in the trial. */
  oid: Oid;
  /** Needed where git would not word the message well from `rev`. */
  message?: string;
}

export type MergeOptions = Pick<
  MergeStep,
  | 'noFastForward'
  | 'ours'
  | 'allowUnrelated'
  | 'reuse'
  | 'redoes'
  | 'upwardsInto'
  | 'upwardsFrom'
  | 'isPart'
  | 'awaits'
  | 'versionLines'
> & {
  /** Leave out a merge that would change no file. */
  unlessEmpty?: boolean;
  /** The branch that the message names, where the merge is made on a request's branch in its place. */
  intoName?: string;
};

type PickWording = Pick<CherryPickStep, 'tag' | 'signOff' | 'trailer' | 'keepEmpty' | 'target'> & {
  /** What the step calls the commit. */
  label?: string;
};

/** Builds a Plan step by step, trying each step in memory so that later ones start from its result. */
export class PlanBuilder<Known extends Layout = Snapshot> {
  readonly git: Git;
  readonly merger: Merger;
  readonly plan: Plan;
  /** For the picks and merges that are added from now on. */
  movesEntries?: boolean;
  private readonly context: StepContext;
  private readonly tips = new Map<string, Oid>();
  /** The branches whose tips in the trial depend on a conflict or a merge driver. */
  private readonly guessed = new Set<string>();
  private readonly standIns = new Set<Oid>();
  private readonly standInRefs = new Map<Oid, string>();

  constructor(
    readonly snapshot: Known,
    title: string,
  ) {
    this.git = snapshot.repository.git.with({ online: true });
    this.context = { repository: snapshot.repository, git: this.git, config: snapshot.config };
    this.merger = mergerFor(this.context);
    this.plan = { title, warnings: snapshot.fetchProblem ? [snapshot.fetchProblem] : [], expect: {}, steps: [] };
  }

  warn(warning: string): void {
    if (!this.plan.warnings.includes(warning)) this.plan.warnings.push(warning);
  }

  tellAfterwards(sentence: string): void {
    this.plan.afterwards = [this.plan.afterwards ?? [], sentence].flat().join(' ');
  }

  add(step: Step): void {
    this.plan.steps.push(step);
  }

  keep(oid: Oid): void {
    this.plan.keep = [...(this.plan.keep ?? []), oid];
  }

  /** Whether a commit stands in for one that an earlier step will make. */
  isPlanned(oid: Oid): boolean {
    return this.standIns.has(oid);
  }

  /** From now on, a branch that is put at this commit is put at the ref, which will hold the real one. */
  nameStandIn(oid: Oid, ref: string): void {
    this.standInRefs.set(oid, ref);
  }

  /** For a step whose commit cannot be foreseen. Later merges then know that there will be something to merge. */
  async assumeCommit(name: string, subject: string): Promise<void> {
    const tip = await this.target(name);
    this.tips.set(name, await this.standIn(await treeOf(this.git, tip), [tip], subject));
    this.guessed.add(name);
  }

  /** The plan, unless it is empty. */
  finish(whyEmpty = 'There is nothing to do.'): Plan {
    if (isEmptyPlan(this.plan)) throw nothingToDo(whyEmpty);
    return this.plan;
  }

  /** A branch as it will stand by now, without changing it. */
  async source(name: string): Promise<Source> {
    const planned = this.tips.get(name);
    const remote = planned ? undefined : await this.remoteIfAhead(name);
    const ref = remote ? `${REMOTES}${remote.remote}/${name}` : HEADS + name;
    const oid = planned ?? remote?.oid ?? tipOf(requireBranch(this.snapshot, name));
    if (!planned) this.plan.expect[ref] = oid;
    const short = shortRef(ref);
    const { tags, local } = this.snapshot.refs;
    const ambiguous = tags.has(short) || (!!remote && local.has(short)) || /^-|^[A-Z_]*HEAD$|^refs\//.test(short);
    return {
      label: name,
      oid,
      rev: ambiguous ? ref : short,
      message: ambiguous ? `Merge branch '${name}'` : undefined,
    };
  }

  /** A branch as the project has it, whatever has been committed to it here. */
  async published(name: string): Promise<Source> {
    const branch = requireBranch(this.snapshot, name);
    if (!branch.remote)
      throw refusal(`${name} is on no remote, so it can take no pull request.`, 'Push it first.').offering({
        action: 'push',
        branch: name,
      });
    const { remote, oid } = branch.remote;
    this.plan.expect[remoteRef(branch)] = oid;
    return { label: `${remote}/${name}`, oid, rev: oid };
  }

  /** Makes sure that a local branch exists and has what its remote has. Returns its tip. */
  async target(name: string): Promise<Oid> {
    const planned = this.tips.get(name);
    if (planned) return planned;
    const branch = requireBranch(this.snapshot, name);
    this.plan.expect[HEADS + name] = branch.local ?? null;
    this.tips.set(name, tipOf(branch));
    const ahead = await this.remoteIfAhead(name);
    if (ahead) {
      const { remote, oid } = ahead;
      const tracked = `${remote}/${name}`;
      const config: [string, string][] = [
        [`branch.${name}.remote`, remote],
        [`branch.${name}.merge`, HEADS + name],
      ];
      const commands = [['branch', '--track', '--', name, tracked]];
      if (branch.local) this.add(refStep(`Fast-forward ${name} to ${tracked}`, HEADS + name, oid));
      else this.add(refStep(`Create ${name} from ${tracked}`, HEADS + name, oid, { config, commands }));
      this.tips.set(name, oid);
    }
    return ahead?.oid ?? tipOf(branch);
  }

  /** The remote copy, if it has all that the local branch has and more. Warns when the local one is behind. */
  private async remoteIfAhead(name: string): Promise<RemoteCopy | undefined> {
    const { local, remote } = requireBranch(this.snapshot, name);
    if (!local) return remote;
    if (!remote || local === remote.oid) return undefined;
    const behind = await countCommits(this.git, [remote.oid, not(local)]);
    if (!behind) return undefined;
    const leads = await isAncestor(this.git, local, remote.oid);
    const lead = `${name} is ${count(behind, 'commit')} behind ${remote.remote}/${name}`;
    this.warn(
      leads
        ? `${lead}; the plan starts from the newer one.`
        : `${lead} and has commits of its own; the plan uses your local ${name}.`,
    );
    return leads ? remote : undefined;
  }

  async create(name: string, at: Pick<Source, 'label' | 'oid'>): Promise<void> {
    await requireNewBranch(this.snapshot, name);
    const to = this.standInRefs.get(at.oid) ?? at.oid;
    const commands = [['branch', '--no-track', name, to]];
    this.plan.expect[HEADS + name] = null;
    this.add(refStep(`Create ${name} from ${at.label}`, HEADS + name, to, { commands }));
    this.tips.set(name, at.oid);
  }

  /** Takes back the `create` that was the last step. */
  uncreate(name: string): void {
    this.plan.steps.pop();
    delete this.plan.expect[HEADS + name];
    this.tips.delete(name);
  }

  /** Points a branch somewhere else, whatever it holds now. */
  move(sentence: string, name: string, to: Oid | null, soft = false): void {
    const ref = HEADS + name;
    if (!(ref in this.plan.expect)) this.plan.expect[ref] = this.snapshot.refs.local.get(name) ?? null;
    // After `git push -u ADDRESS`, a branch's remote is that address.
    const config = this.snapshot.config
      .section(`branch.${name}`)
      .map(([key, value]): [string, string] => [key, /remote$/.test(key) ? withoutCredentials(value) : value]);
    this.add(refStep(sentence, ref, to && (this.standInRefs.get(to) ?? to), to ? { soft } : { config }));
    if (to) this.tips.set(name, to);
  }

  /** Uses the local branch as it is, whatever its remote has. */
  pin(name: string): void {
    const tip = required(this.snapshot.refs.local.get(name), `the local branch ${name}`);
    this.plan.expect[HEADS + name] = tip;
    this.tips.set(name, tip);
  }

  switchTo(name: string): void {
    this.add(switchStep(this.snapshot.repository.root, HEADS + name));
  }

  /** Adds no step when there is nothing to merge. */
  async merge(
    source: Source,
    into: string,
    { unlessEmpty, intoName = into, ...options }: MergeOptions = {},
  ): Promise<MergeStep | undefined> {
    const { relation, commits } = await compare(this.git, source.oid, (await this.source(into)).oid);
    if (relation === 'contained') return undefined;
    const tip = await this.target(into);
    const { rule, setting } = fastForwardRule(this.snapshot.config, into);
    const overrules = rule === 'only' && relation !== 'ahead' && !options.noFastForward && !options.ours;
    if (overrules)
      this.warn(
        `${setting} forbids merge commits. Running this plan overrules that with --no-ff, where needed; the setting stays.`,
      );
    const plain = intoName === 'master' || !!options.redoes || source.message?.includes('\n');
    const step: MergeStep = {
      kind: 'merge',
      sentence: options.ours
        ? `Record ${source.label} as merged into ${into}, without its changes`
        : `Merge ${source.label} into ${into}`,
      commands: [],
      branch: into,
      source: source.rev,
      message: source.message && (plain ? source.message : `${source.message} into ${intoName}`),
      ...options,
      movesEntries: this.movesEntries,
      keepNewer: options.upwardsInto ? this.snapshot.policy.keepNewer : undefined,
      noFastForward: options.noFastForward || options.ours || overrules,
    };
    const [attempt, treeBefore] = await Promise.all([
      // What rerere will know depends on the steps before, so the preview shows the conflicts.
      attemptMerge(this.context, { ...step, reuse: false }, tip, { name: source.rev, oid: source.oid }, relation),
      treeOf(this.git, tip),
    ]);
    if (attempt.tree === treeBefore && unlessEmpty && !isUnsure(attempt)) return undefined;
    // Where commit dates run backwards, the comparison can miss that the branch has everything.
    if (attempt.tree === treeBefore && (await isAncestor(this.git, source.oid, tip))) return undefined;
    const { tree, conflicts, isFastForward } = attempt;
    const result = isFastForward
      ? source.oid
      : await this.standIn(
          await treeAfter(this.context, attempt),
          [tip, source.oid],
          step.ours ? step.message : undefined,
        );
    this.tips.set(into, result);
    if (step.ours) step.standIn = result;
    if (!isFastForward && !conflicts.length && !attempt.settled && !attempt.carried && !attempt.setting && !step.redoes)
      step.trial = { tip, source: source.oid, result, tree };
    if (attempt.carriedStages?.size) this.warn(describeCarried([...attempt.carriedStages.keys()]));
    if (attempt.lost?.length) this.warn(describeLost(step, attempt.lost));
    const advice = await adviceFor(this.context, step, attempt, { newer: tip, older: source.oid });
    const joinsLines = relation === 'diverged' && !step.ours && !step.reuse;
    const trees = { git: this.git, target: tip, source: source.oid, result };
    if (joinsLines) step.needs = await needsOfMerge(trees, [...conflicts, ...(attempt.settled ?? [])]);
    return this.addOnBranch({ ...step, ...advice, ...this.showing(commits) }, [mergeArguments(step)], {
      ...attempt,
      tip,
    });
  }

  /** `rev` names the commit when the step runs. Adds no step when it would change nothing, unless `keepEmpty`. */
  async pick(
    commit: Commit,
    onto: string,
    rev = commit.oid,
    { keepEmpty, target = onto, label = nameOf(rev), ...wording }: PickWording = {},
  ): Promise<CherryPickStep | undefined> {
    const { oid: tip } = await this.source(onto);
    const { movesEntries } = this;
    const attempt = await attemptPick(this.context, commit, tip, { movesEntries });
    const sentence = `Cherry-pick ${label} onto ${onto}`;
    if (!attempt.commit && !keepEmpty) {
      const causes = (attempt.driven ?? []).map(({ path, driver }) => ` The ${driver} leaves ${path} as it is.`);
      this.warn(`${label} would change nothing on ${onto}, so it is not picked.${causes.join('')}`);
      return undefined;
    }
    const step: CherryPickStep = {
      kind: 'cherry-pick',
      sentence,
      commands: [],
      branch: onto,
      commit: rev,
      isMerge: isMerge(commit),
      trailer: true,
      keepEmpty: !attempt.commit || undefined,
      ...wording,
      movesEntries,
      target,
      between: branchesBetween(this.snapshot, target),
    };
    const { tree, stages = new Map() } = attempt;
    if (!stages.size) {
      const added = await this.addCommit(step, [cherryPickArguments(step)], attempt, commit);
      const isFixed =
        rev === commit.oid && attempt.commit && !isUnsure(attempt) && !attempt.setting && !attempt.carried;
      if (isFixed && added.standIn) added.trial = { tip, tree, result: added.standIn };
      return added;
    }
    step.proposals = await propose(
      await conflictedPick(this.context, commit, { tree, stages }, { name: target, tip }, step.between ?? []),
    );
    step.adaptedOn = branchesAdapting(this.plan, rev);
    const likely = await treeWithProposals(this.git, tree, step.proposals);
    return this.addCommit(step, [cherryPickArguments(step)], { ...attempt, tree: likely }, commit);
  }

  /** Commits the user's own change. Adds no step when the branch already has it. */
  async commit(commit: Commit, on: string): Promise<BranchStep | undefined> {
    const attempt = await attemptCommit(this.context, commit, (await this.source(on)).oid);
    const step: BranchStep = {
      kind: 'commit',
      sentence: `Commit the change on ${on}`,
      commands: [],
      branch: on,
      commit: commit.oid,
    };
    return attempt.commit && this.addCommit(step, commitCommands(commit.oid), attempt, commit);
  }

  async revert(commit: Commit, on: string, sentence = `Revert ${shortOid(commit.oid)} on ${on}`): Promise<BranchStep> {
    const attempt = await attemptRevert(this.context, commit, await this.target(on));
    const step: RevertStep = {
      kind: 'revert',
      sentence,
      commands: [],
      branch: on,
      commit: commit.oid,
      isMerge: isMerge(commit),
    };
    return this.addCommit(step, [revertArguments(step)], attempt, commit, await revertMessage(this.git, commit));
  }

  /** `commits` are those to show: the ones of the branch that `upstream` lacks, oldest first. */
  async rebase(
    name: string,
    onto: Pick<Source, 'label' | 'oid'>,
    upstream: Oid,
    commits: Commit[],
    options: Pick<RebaseStep, 'reapplyCopies' | 'force'> = {},
  ): Promise<void> {
    const tip = await this.target(name);
    const sentence = `Rebase ${name} onto ${onto.label}`;
    const step: RebaseStep = {
      kind: 'rebase',
      sentence,
      commands: [],
      branch: name,
      onto: onto.oid,
      upstream,
      ...options,
    };
    const attempt = await attemptRebase(this.context, step, tip);
    await this.addOnBranch({ ...step, ...this.showing(commits) }, [rebaseArguments(step)], { ...attempt, tip });
    this.tips.set(name, commits.length ? await this.standIn(attempt.tree, [onto.oid]) : onto.oid);
  }

  /** Fills in what the preview shows. `commands` are those that follow the switch to the branch. */
  async addOnBranch<S extends BranchStep>(step: S, commands: string[][], attempt: Attempt & { tip: Oid }): Promise<S> {
    const { bare, gitDir } = this.snapshot.repository;
    const reason = await checkoutReason(this.context, attempt);
    const checkout = reason && { ...reason, separate: bare || !!(await actionInProgress(this.git, gitDir)) };
    const whole = {
      ...step,
      commands: [switchCommand(HEADS + step.branch), ...commands],
      conflicts: attempt.conflicts,
      driven: attempt.driven,
      isGuess: [step.branch, 'source' in step ? shortRef(step.source) : ''].some((name) => this.guessed.has(name)),
      checkout,
    };
    if (step.movesEntries && attempt.carried)
      this.warn(`On ${step.branch}, the new entries of ${listed(attempt.carried)} go under the unreleased changes.`);
    if (whole.isGuess || isUnsure(attempt)) this.guessed.add(step.branch);
    this.add(whole);
    return whole;
  }

  private async addCommit<S extends BranchStep>(
    step: S,
    commands: string[][],
    attempt: Attempt,
    commit: Commit,
    message = messageOf(commit),
  ): Promise<S> {
    const tip = await this.target(step.branch);
    const standIn = await this.standIn(attempt.tree, [tip], message);
    this.tips.set(step.branch, standIn);
    return this.addOnBranch({ ...step, standIn, ...this.showing([commit]) }, commands, { ...attempt, tip });
  }

  private async standIn(tree: Oid, parents: Oid[], message?: string): Promise<Oid> {
    const known = standInsOf(this.snapshot);
    const key = [tree, ...parents, message].join();
    const oid = known.get(key) ?? (await standInCommit(this.git, tree, parents, message));
    known.set(key, oid);
    this.standIns.add(oid);
    return oid;
  }

  async summarise(revs: string[], filters = ['--no-merges']): Promise<Pick<Step, 'commits' | 'commitCount'>> {
    const [commits, commitCount] = await Promise.all([
      readCommits(this.git, revs, [...filters, `--max-count=${COMMITS_SHOWN}`]),
      countCommits(this.git, revs, filters),
    ]);
    return { ...this.showing(commits), commitCount };
  }

  private showing(commits: CommitSummary[]): Pick<Step, 'commits' | 'commitCount'> {
    // A commit that an earlier step will make has no id yet.
    const shown = commits
      .slice(0, COMMITS_SHOWN)
      .map(({ oid, subject }) => ({ oid: this.standIns.has(oid) ? '(new)' : oid, subject }));
    return { commits: shown, commitCount: commits.length };
  }
}
