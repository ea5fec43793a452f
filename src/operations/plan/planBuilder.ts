import { nothingToDo, refusal } from '../../git/errors';
import type { Git, Oid } from '../../git/git';
import { countCommits, isAncestor, not } from '../../git/log';
import { mergerFor, type Merger } from '../../git/merger';
import { standInCommit, treeOf } from '../../git/objects';
import { HEADS, REMOTES, shortRef } from '../../git/refs';
import { withoutCredentials } from '../../util/credentials';
import { perObject } from '../../util/memoryCache';
import { required } from '../../util/required';
import { count } from '../../util/words';
import { remoteRef, tipOf, type RemoteCopy } from '../../workflow/branches/branches';
import { requireBranch, type Layout } from '../../workflow/layout';
import type { Snapshot } from '../../workflow/snapshot';
import type { StepContext } from '../engine/operation';
import { requireNewBranch } from './newBranch';
import { isEmptyPlan, type Plan, type Step } from './plan';
import { refStep, switchStep } from './steps';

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

/** A Plan in the making, with the branches as its steps so far will leave them, so that the next one is tried from there. */
export class PlanBuilder<Known extends Layout = Snapshot> {
  readonly git: Git;
  readonly merger: Merger;
  readonly plan: Plan;
  readonly context: StepContext;
  /** For the picks and merges that are added from now on. */
  movesEntries?: boolean;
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

  /** Notes where the last step leaves a branch. */
  advance(name: string, tip: Oid): void {
    this.tips.set(name, tip);
  }

  markGuess(name: string): void {
    this.guessed.add(name);
  }

  isGuess(name: string): boolean {
    return this.guessed.has(name);
  }

  async standIn(tree: Oid, parents: Oid[], message?: string): Promise<Oid> {
    const known = standInsOf(this.snapshot);
    const key = [tree, ...parents, message].join();
    const oid = known.get(key) ?? (await standInCommit(this.git, tree, parents, message));
    known.set(key, oid);
    this.standIns.add(oid);
    return oid;
  }
}
