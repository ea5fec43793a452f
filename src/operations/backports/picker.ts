// Adds the cherry-picks of one change to a plan, in the form that the target is used to.
import { Semaphore } from 'es-toolkit/promise';
import type { BranchAt } from '../../conflicts/proposals/adaptedCopy';
import { goOnWith } from '../../git/caught';
import type { Oid } from '../../git/git';
import { isMerge, type Commit } from '../../git/log';
import { HEADS, withSubject } from '../../git/refs';
import { ContentReader } from '../../placement/presence/content';
import { findPresence, isEmptyCommit, type PresenceScope } from '../../placement/presence/findPresence';
import { findUntraced } from '../../placement/presence/traces';
import { branchTag } from '../../workflow/copies/branchTag';
import { addPick } from '../plan/addPick';
import type { CherryPickStep, RequestForm } from '../plan/plan';
import type { PlanBuilder } from '../plan/planBuilder';
import { idOf, labelOf, nameChange, type NamedChange } from './changeNames';
import { foldRequest, type MergedRequest } from './mergedRequest';
import { shouldPick, type PickChoices, type PickDestination } from './pickChecks';
import { findNeeds, hasNeeds } from './prerequisites';
import { describeForm, usualForm } from './requestForm';

const CHECKS_AT_ONCE = 3;

export interface ChangeToPick extends NamedChange {
  request?: MergedRequest;
  /** For a plain commit: the merge that brought it. */
  mergedBy?: Commit;
}

export const commitsOf = ({ commit, request }: ChangeToPick): Commit[] => [commit, ...(request?.members ?? [])];

export interface PickerOptions extends PickChoices {
  signOff?: boolean;
  /** In place of each branch's usual one. */
  form?: RequestForm;
  /** Commits of the merged requests that stay behind. */
  without?: Oid[];
}

export class Picker {
  /** The same commit goes to every branch, so that a conflict is settled once. */
  private readonly folded = new Map<string, Commit>();
  private readonly tags = new Map<string, string>();
  private readonly contents: ContentReader;
  private untraced = new Set<Oid>();
  private readonly checks: Promise<void>[] = [];
  private readonly checking = new Semaphore(CHECKS_AT_ONCE);

  constructor(
    private readonly builder: PlanBuilder,
    private readonly options: PickerOptions,
  ) {
    this.contents = new ContentReader(builder.git);
  }

  /** Reads the branch's history once for all the changes that are about to be picked. `base` is an ancestor of theirs. */
  async prepare(changes: ChangeToPick[], tip: Oid, base: Oid): Promise<void> {
    const { git } = this.builder;
    const commits = changes.map((change) => [commitsOf(change), change.mergedBy ?? []].flat());
    this.untraced = await findUntraced(git, commits, { tip, base }, this.contents).catch(goOnWith(new Set()));
  }

  /** Returns whether any of it needed picking. */
  async pick(change: ChangeToPick, to: PickDestination): Promise<boolean> {
    const { builder, options } = this;
    const { commit, request, madeOn } = change;
    const form = request && (await this.formFor(change, request, to));
    if (request && form === 'commits') return this.pickMembers(change, request, to);
    if (!(await shouldPick(builder, commit, to, options, { ...this.scopeOf(commit), id: madeOn && idOf(change) })))
      return false;
    if (!request || !form || form === 'commits') return this.add(commit, change, to, { hasTag: !isMerge(commit) });
    const key = `${commit.oid} ${form}`;
    const folded = this.folded.get(key) ?? (await foldRequest(builder.git, request, form));
    this.folded.set(key, folded);
    builder.keep(folded.oid);
    // A tag before "Merge pull request" would mean nothing.
    return this.add(folded, change, to, { hasTag: form === 'squash', trailer: false });
  }

  /** What each step needs is looked for while the next ones are tried, and is known after this. */
  async finishChecks(): Promise<void> {
    await Promise.all(this.checks);
  }

  private async addNeeds(step: CherryPickStep, commit: Commit, target: BranchAt): Promise<void> {
    const { conflicts = [], proposals = [], standIn: result = target.tip } = step;
    await this.checking.acquire();
    const pick = { commit, target, result, conflicts, proposals, files: this.contents.filesOf(commit) };
    const needs = await findNeeds(this.builder.snapshot, this.builder.git, pick).catch(goOnWith(undefined));
    this.checking.release();
    if (needs && hasNeeds(needs)) step.needs = needs;
  }

  private scopeOf({ oid }: Commit): PresenceScope {
    return { untraced: this.untraced.has(oid) ? this.contents : undefined };
  }

  private async formFor(
    change: ChangeToPick,
    request: MergedRequest,
    { branch }: PickDestination,
  ): Promise<RequestForm> {
    const { builder, options } = this;
    const { plan } = builder;
    for (const each of request.cameAlong)
      builder.warn(
        `${withSubject(each)} is left out: it came along with ${idOf(change)}, which did not make that change.`,
      );
    if (request.members.length > 1) {
      const commits = request.members.map(({ oid, subject }) => ({ oid, subject }));
      plan.requestCommits = { ...plan.requestCommits, [idOf(change)]: commits };
    }
    if (request.members.some(({ oid }) => options.without?.includes(oid))) {
      if (request.hasEditedMerge)
        builder.warn(`A merge in ${idOf(change)} has edits of its own, which are not picked.`);
      return 'commits';
    }
    const usual = options.form ? { form: options.form } : await usualForm(builder.snapshot, builder.git, branch);
    builder.warn(describeForm(usual, branch));
    plan.requestForms = [...new Set([...(plan.requestForms ?? []), usual.form])];
    if (usual.form !== 'commits' || !request.hasEditedMerge) return usual.form;
    builder.warn(`${idOf(change)} is squashed, as a merge in it has edits that none of its commits has.`);
    return 'squash';
  }

  private async pickMembers(
    change: ChangeToPick,
    { merge, members }: MergedRequest,
    to: PickDestination,
  ): Promise<boolean> {
    const { builder, options } = this;
    const hasSeveral = members.length > 1;
    const { oid: tip } = await builder.source(to.onto);
    const whole = hasSeveral
      ? await findPresence(builder.snapshot, builder.git, merge, tip, this.scopeOf(merge))
      : undefined;
    // It may be there as one commit, and then one question is enough.
    const seemsThere = whole?.state === 'there' || !!whole?.isSure;
    if (seemsThere && !(await shouldPick(builder, merge, to, options))) return false;
    const choices = seemsThere ? { ...options, confirm: undefined } : options;
    let isPicked = false;
    for (const member of members) {
      const named = { ...nameChange(member), number: change.number, sign: change.sign };
      if (options.without?.includes(member.oid))
        builder.warn(`${withSubject(member)} is left out of ${idOf(change)}, as you chose.`);
      else if (await shouldPick(builder, member, to, choices, { ...this.scopeOf(member), isAlone: hasSeveral }))
        isPicked = (await this.add(member, named, to, { hasTag: true })) || isPicked;
    }
    return isPicked;
  }

  private async add(
    commit: Commit,
    change: NamedChange,
    { onto, branch }: PickDestination,
    { hasTag, trailer = true }: { hasTag: boolean; trailer?: boolean },
  ): Promise<boolean> {
    const { builder, options } = this;
    const label = labelOf(change);
    const isEmpty = await isEmptyCommit(builder.git, commit);
    if (isEmpty) builder.warn(`${label} is an empty commit, so its copy changes no file either.`);
    const tag = hasTag ? await this.tagOf(branch) : '';
    const { oid: tip } = await builder.source(onto);
    const wording = { label, tag, trailer, signOff: options.signOff };
    const step = await addPick(builder, commit, onto, change.madeOn ? HEADS + change.madeOn : commit.oid, {
      ...wording,
      target: branch,
      keepEmpty: isEmpty || options.anyway,
    });
    if (!step) {
      builder.plan.skipsPicks = true;
      return false;
    }
    if (tag) builder.warn(`Subjects on ${branch} get “${tag.trim()}” in front, like its others.`);
    const [earlier] = step.adaptedOn ?? [];
    if (earlier) builder.warn(`Your resolution of ${label} on ${earlier} is used on ${onto} too, if it fits as it is.`);
    this.checks.push(this.addNeeds(step, commit, { name: branch, tip }));
    return true;
  }

  private async tagOf(branch: string): Promise<string> {
    const tag = this.tags.get(branch) ?? (await branchTag(this.builder.git, this.builder.snapshot, branch, 'subjects'));
    this.tags.set(branch, tag);
    return tag;
  }
}
