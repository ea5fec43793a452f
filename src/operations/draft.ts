import { BranchwiseError } from '../git/errors';
import type { Git, Oid } from '../git/git';
import { countCommits, isAncestor, isMerge, not, readCommits, type Commit } from '../git/log';
import { standInCommit, treeOf } from '../git/objects';
import { HEADS, isValidName, shortOid, shortRef } from '../git/refs';
import { trialMerge, trialPick, trialRevert, type Trial } from '../git/trial';
import { remoteRef, tipOf } from '../workflow/branches';
import { requireBranch } from '../workflow/layout';
import type { Snapshot } from '../workflow/snapshot';
import { count } from '../workflow/words';
import type { ApplyStep, Plan, Step } from './plan';
import { nameOf, refStep, switchCommand, switchStep } from './steps';

const COMMITS_SHOWN = 20;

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

export interface MergeOptions {
  flags?: string[];
  /** Record it as merged without taking its changes. */
  ours?: boolean;
  reuse?: boolean;
}

/** Builds a Plan step by step, trying each step in memory so that later ones start from its result. */
export class Draft {
  readonly git: Git;
  readonly plan: Plan;
  private readonly tips = new Map<string, Oid>();
  private readonly invented = new Set<Oid>();

  constructor(
    readonly snapshot: Snapshot,
    title: string,
  ) {
    this.git = snapshot.repository.git.with({ online: true });
    this.plan = { title, warnings: [], expect: {}, steps: [] };
  }

  warn(warning: string): void {
    if (!this.plan.warnings.includes(warning)) this.plan.warnings.push(warning);
  }

  add(step: Step): void {
    this.plan.steps.push(step);
  }

  keep(oid: Oid): void {
    (this.plan.keep ??= []).push(oid);
  }

  /** The plan, unless it is empty. */
  finish(whyEmpty = 'There is nothing to do.'): Plan {
    if (!this.plan.steps.length) throw new BranchwiseError('nothing-to-do', whyEmpty);
    return this.plan;
  }

  /** A branch as it will stand by now, without changing it. */
  async source(name: string): Promise<Source> {
    const fromRemote = !this.tips.has(name) && (await this.remoteLeads(name));
    const branch = this.snapshot.branches.get(name);
    const ref = fromRemote ? remoteRef(branch!) : HEADS + name;
    const oid = this.tips.get(name) ?? (fromRemote ? branch!.remote!.oid : tipOf(branch!));
    if (!this.tips.has(name)) this.plan.expect[ref] = oid;
    const short = shortRef(ref);
    const { tags, local } = this.snapshot.refs;
    const ambiguous = tags.has(short) || (fromRemote && local.has(short)) || /^-|^[A-Z_]*HEAD$|^refs\//.test(short);
    return {
      label: name,
      oid,
      rev: ambiguous ? ref : short,
      message: ambiguous ? `Merge branch '${name}'` : undefined,
    };
  }

  /** Makes sure that a local branch exists and has what its remote has. Returns its tip. */
  async target(name: string): Promise<Oid> {
    if (this.tips.has(name)) return this.tips.get(name)!;
    const branch = requireBranch(this.snapshot, name);
    this.plan.expect[HEADS + name] = branch.local ?? null;
    this.tips.set(name, tipOf(branch));
    if (await this.remoteLeads(name)) {
      const { remote, oid } = branch.remote!;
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
    return this.tips.get(name)!;
  }

  /** Whether the remote copy has all that the local branch has, and more. Warns when the local one is behind. */
  private async remoteLeads(name: string): Promise<boolean> {
    const { local, remote } = requireBranch(this.snapshot, name);
    if (!local || !remote || local === remote.oid) return !local;
    const behind = await countCommits(this.git, [remote.oid, not(local)]);
    if (!behind) return false;
    const leads = await isAncestor(this.git, local, remote.oid);
    const lead = `${name} is ${count(behind, 'commit')} behind ${remote.remote}/${name}`;
    this.warn(
      leads
        ? `${lead}; the plan starts from the newer one.`
        : `${lead} and has commits of its own; the plan uses your local ${name}.`,
    );
    return leads;
  }

  async create(name: string, at: Pick<Source, 'label' | 'oid'>): Promise<void> {
    await this.requireNewName(name);
    const commands = [['branch', '--no-track', name, at.oid]];
    this.plan.expect[HEADS + name] = null;
    this.add(refStep(`Create ${name} from ${at.label}`, HEADS + name, at.oid, { commands }));
    this.tips.set(name, at.oid);
  }

  private async requireNewName(name: string): Promise<void> {
    if (!(await isValidName(this.git, name))) {
      throw new BranchwiseError(
        'bad-input',
        `"${name}" cannot be a branch name.`,
        'Use letters, digits, dashes and slashes.',
      );
    }
    const taken = [...this.snapshot.refs.local.keys()].find(
      (other) => `${other}/`.startsWith(`${name}/`) || name.startsWith(`${other}/`),
    );
    if (taken) throw new BranchwiseError('bad-input', `There is already a branch ${taken}.`, 'Choose another name.');
  }

  /** Points a branch somewhere else, whatever it holds now. */
  move(sentence: string, name: string, to: Oid | null, soft = false): void {
    const ref = HEADS + name;
    if (!(ref in this.plan.expect)) this.plan.expect[ref] = this.snapshot.refs.local.get(name) ?? null;
    this.add(refStep(sentence, ref, to, to ? { soft } : { config: this.snapshot.config.section(`branch.${name}`) }));
    if (to) this.tips.set(name, to);
  }

  /** Uses the local branch as it is, whatever its remote has. */
  pin(name: string): void {
    this.tips.set(name, (this.plan.expect[HEADS + name] = this.snapshot.refs.local.get(name)!));
  }

  switchTo(name: string): void {
    this.add(switchStep(this.snapshot.repository.root, HEADS + name));
  }

  /** Adds no step when there is nothing to merge. */
  async merge(
    source: Source,
    into: string,
    { flags = [], ours, reuse }: MergeOptions = {},
  ): Promise<ApplyStep | undefined> {
    if (await isAncestor(this.git, source.oid, (await this.source(into)).oid)) return undefined;
    const tip = await this.target(into);
    const fastForward = !ours && !flags.includes('--no-ff') && (await isAncestor(this.git, tip, source.oid));
    const trial = ours ? { tree: tip, conflicts: [] } : await trialMerge(this.git, tip, source.oid);
    const plain = into === 'master' || source.message?.includes('\n');
    const message = source.message ? ['-m', plain ? source.message : `${source.message} into ${into}`] : [];
    const args = ['merge', ...(ours ? ['-s', 'ours', '--no-ff'] : []), ...flags, ...message, source.rev];
    const sentence = ours
      ? `Record ${source.label} as merged into ${into}, without its changes`
      : `Merge ${source.label} into ${into}`;
    const step = this.apply(into, 'merge', sentence, args, trial, await this.summarise([source.oid, not(tip)]));
    // These overrule a branch's mergeOptions: a squash would forget what has been merged.
    step.args = args.toSpliced(1, 0, '--no-squash', '--commit', '--no-edit', `--into-name=${into}`);
    step.reuse = reuse;
    this.tips.set(into, fastForward ? source.oid : await this.invent(trial.tree, [tip, source.oid]));
    return step;
  }

  /** `rev` names the commit when the step runs. Adds no step when the branch already has the change. */
  async pick(commit: Commit, onto: string, trailer: boolean, rev = commit.oid): Promise<ApplyStep | undefined> {
    const before = (await this.source(onto)).oid;
    const trial = await trialPick(this.git, commit, before);
    if (!trial.conflicts.length && trial.tree === (await treeOf(this.git, before))) return undefined;
    const args = [
      'cherry-pick',
      ...(trailer ? ['-x'] : []),
      ...(isMerge(commit) ? ['-m', '1'] : []),
      '--cleanup=whitespace',
      rev,
    ];
    return this.commitOn(onto, 'cherry-pick', `Cherry-pick ${nameOf(rev)} onto ${onto}`, args, trial, commit);
  }

  async revert(commit: Commit, on: string, sentence = `Revert ${shortOid(commit.oid)} on ${on}`): Promise<ApplyStep> {
    const trial = await trialRevert(this.git, commit, await this.target(on));
    // With --reference the message would not say "This reverts commit <id>", by which reverts are recognised.
    const args = ['revert', '--no-edit', '--no-reference', ...(isMerge(commit) ? ['-m', '1'] : []), commit.oid];
    return this.commitOn(on, 'revert', sentence, args, trial, commit);
  }

  /** Replays `commits`, oldest first, which are those of the branch that `upstream` lacks. */
  async rebase(
    name: string,
    onto: Pick<Source, 'label' | 'oid'>,
    upstream: Oid,
    commits: Commit[],
    flags: string[] = [],
  ): Promise<void> {
    await this.target(name);
    let tip = onto.oid;
    const conflicts = new Set<string>();
    for (const commit of commits) {
      const trial = await trialPick(this.git, commit, tip);
      trial.conflicts.forEach((path) => conflicts.add(path));
      tip = await this.invent(trial.tree, [tip]);
    }
    const args = ['rebase', ...flags, '--no-update-refs', '--onto', onto.oid, upstream];
    const shown = {
      commits: commits.slice(0, COMMITS_SHOWN).map(({ oid, subject }) => ({ oid, subject })),
      commitCount: commits.length,
    };
    this.apply(name, 'rebase', `Rebase ${name} onto ${onto.label}`, args, { conflicts: [...conflicts] }, shown);
    this.tips.set(name, tip);
  }

  apply(
    branch: string,
    action: ApplyStep['action'],
    sentence: string,
    args: string[],
    { conflicts }: Pick<Trial, 'conflicts'>,
    shown: Partial<ApplyStep>,
  ): ApplyStep {
    const commands = [switchCommand(HEADS + branch), args];
    const step: ApplyStep = { kind: 'apply', sentence, branch, action, args, commands, conflicts, ...shown };
    this.add(step);
    return step;
  }

  private async commitOn(
    branch: string,
    action: ApplyStep['action'],
    sentence: string,
    args: string[],
    trial: Trial,
    { oid, subject }: Commit,
  ): Promise<ApplyStep> {
    this.tips.set(branch, await this.invent(trial.tree, [await this.target(branch)], subject));
    return this.apply(branch, action, sentence, args, trial, { commits: [{ oid, subject }], commitCount: 1 });
  }

  private async invent(tree: Oid, parents: Oid[], subject?: string): Promise<Oid> {
    const oid = await standInCommit(this.git, tree, parents, subject);
    this.invented.add(oid);
    return oid;
  }

  async summarise(revs: string[]): Promise<Pick<Step, 'commits' | 'commitCount'>> {
    const [commits, commitCount] = await Promise.all([
      readCommits(this.git, revs, ['--no-merges', `--max-count=${COMMITS_SHOWN}`]),
      countCommits(this.git, revs, ['--no-merges']),
    ]);
    // A commit that an earlier step will make has no id yet.
    return {
      commits: commits.map(({ oid, subject }) => ({ oid: this.invented.has(oid) ? '(new)' : oid, subject })),
      commitCount,
    };
  }
}
