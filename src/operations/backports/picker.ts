// Adds the cherry-picks of one change to a plan, in the form that the target is used to.
import { goOnWith } from '../../git/caught';
import type { Oid } from '../../git/git';
import { isMerge, type Commit } from '../../git/log';
import { treeOf } from '../../git/objects';
import { findPresence, isEmptyCommit } from '../../placement/presence/findPresence';
import { cached } from '../../util/memoryCache';
import { branchTag } from '../../workflow/copies/branchTag';
import type { BranchStep, RequestForm } from '../plan/plan';
import type { PlanBuilder } from '../plan/planBuilder';
import { idOf, labelOf, nameChange, type NamedChange } from './changeNames';
import { foldRequest, type MergedRequest } from './mergedRequest';
import { shouldPick, type PickChoices, type PickDestination } from './pickChecks';
import { findNeeds } from './prerequisites';
import { describeForm, usualForm } from './requestForm';

export interface ChangeToPick extends NamedChange {
  request?: MergedRequest;
}

export interface PickerOptions extends PickChoices {
  signOff?: boolean;
  /** In place of each branch's usual one. */
  form?: RequestForm;
}

export class Picker {
  /** The same commit goes to every branch, so that a conflict is settled once. */
  private readonly folded = new Map<string, Commit>();
  private readonly tags = new Map<string, string>();

  constructor(
    private readonly builder: PlanBuilder,
    private readonly options: PickerOptions,
  ) {}

  /** Returns whether any of it needed picking. */
  async pick(change: ChangeToPick, to: PickDestination): Promise<boolean> {
    const { builder, options } = this;
    const { commit, request } = change;
    if (!request) {
      const isWanted = await shouldPick(builder, commit, to, options);
      return isWanted && this.add(commit, labelOf(change), to, { hasTag: !isMerge(commit) });
    }
    const form = await this.formFor(change, request, to);
    if (form === 'commits') return this.pickMembers(change, request, to);
    if (!(await shouldPick(builder, commit, to, options))) return false;
    const key = `${commit.oid} ${form}`;
    const folded = this.folded.get(key) ?? (await foldRequest(builder.git, request, form));
    this.folded.set(key, folded);
    builder.keep(folded.oid);
    // A tag before "Merge pull request" would mean nothing.
    return this.add(folded, labelOf(change), to, { hasTag: form === 'squash', trailer: false });
  }

  private async formFor(
    change: ChangeToPick,
    request: MergedRequest,
    { branch }: PickDestination,
  ): Promise<RequestForm> {
    const { builder, options } = this;
    const usual = options.form ? { form: options.form } : await usualForm(builder.snapshot, builder.git, branch);
    builder.warn(describeForm(usual, branch));
    builder.plan.requestForms = [...new Set([...(builder.plan.requestForms ?? []), usual.form])];
    if (usual.form !== 'commits' || !request.hasEditedMerge) return usual.form;
    builder.warn(`${idOf(change)} is squashed, as a merge in it has edits that none of its commits has.`);
    return 'squash';
  }

  private async pickMembers(
    change: ChangeToPick,
    { merge, members }: MergedRequest,
    to: PickDestination,
  ): Promise<boolean> {
    const { builder } = this;
    const hasSeveral = members.length > 1;
    const whole = hasSeveral
      ? await findPresence(builder.snapshot, builder.git, merge, (await builder.source(to.onto)).oid)
      : undefined;
    // It may be there as one commit, and then one question is enough.
    const seemsThere = whole?.state === 'there' || !!whole?.isSure;
    if (seemsThere && !(await shouldPick(builder, merge, to, this.options))) return false;
    const choices = seemsThere ? { ...this.options, confirm: undefined } : this.options;
    let isPicked = false;
    for (const member of members) {
      if (!(await shouldPick(builder, member, to, choices, { isAlone: hasSeveral }))) continue;
      const label = labelOf({ ...nameChange(member), number: change.number });
      if (await this.add(member, label, to, { hasTag: true })) isPicked = true;
    }
    return isPicked;
  }

  private async add(
    commit: Commit,
    label: string,
    { onto, branch }: PickDestination,
    { hasTag, trailer = true }: { hasTag: boolean; trailer?: boolean },
  ): Promise<boolean> {
    const { builder, options } = this;
    const isEmpty = await isEmptyCommit(builder.git, commit);
    if (isEmpty) builder.warn(`${label} is an empty commit, so its copy changes no file either.`);
    const tag = hasTag ? await this.tagOf(branch) : '';
    const { oid: tip } = await builder.source(onto);
    const wording = { label, tag, trailer, signOff: options.signOff };
    const step = await builder.pick(commit, onto, commit.oid, {
      ...wording,
      target: branch,
      keepEmpty: isEmpty || options.anyway,
    });
    if (!step) {
      builder.plan.skipsPicks = true;
      return false;
    }
    if (tag) builder.warn(`Subjects on ${branch} get “${tag.trim()}” in front, like its others.`);
    const [earlier] = step.kind === 'cherry-pick' ? (step.adaptedOn ?? []) : [];
    if (earlier) builder.warn(`Your resolution of ${label} on ${earlier} is used on ${onto} too, if it fits as it is.`);
    await this.addNeeds(step, commit, branch, tip);
    return true;
  }

  private async tagOf(branch: string): Promise<string> {
    const tag = this.tags.get(branch) ?? (await branchTag(this.builder.git, this.builder.snapshot, branch, 'subjects'));
    this.tags.set(branch, tag);
    return tag;
  }

  private async addNeeds(step: BranchStep, commit: Commit, name: string, tip: Oid): Promise<void> {
    const { snapshot, git } = this.builder;
    const { conflicts = [], proposals = [] } = step;
    const tree = await treeOf(git, (await this.builder.source(step.branch)).oid);
    const pick = { commit, target: { name, tip }, tree, conflicts, proposals };
    const needs = await cached(`needs ${commit.oid} ${tip} ${tree}`, () => findNeeds(snapshot, git, pick)).catch(
      goOnWith(undefined),
    );
    if (needs?.lacking.length || needs?.breaks?.length || needs?.earlier.length) step.needs = needs;
  }
}
