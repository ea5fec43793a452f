// The rows under "Run" in a release's preview. Each changes one option, and keeps the others.
import { dirname } from 'node:path';
import { setConfig, unsetConfig } from '../../git/config';
import type { Plan } from '../../operations/plan/plan';
import { releaseTool, TOOL_KEY } from '../../operations/releases/choreSteps';
import type { ReleaseOptions } from '../../operations/releases/release';
import type { ReleaseKind } from '../../operations/releases/versions';
import { activeBranches } from '../../workflow/layout';
import type { Snapshot } from '../../workflow/snapshot';
import { invoke } from '../common/messages';
import { ask, pickMany, pickOne, pickPaths, type Choice } from '../common/questions';
import type { OpenRepository } from '../repositories/openRepository';
import type { Adjustment } from './preview';

export interface ReleasePreview {
  repo: OpenRepository;
  snapshot: Snapshot;
  kind: ReleaseKind;
  plan: Plan;
  options: ReleaseOptions;
  editNotes: () => Promise<unknown>;
  remake: () => Promise<Plan>;
}

async function chooseFiles({ repo, options }: ReleasePreview): Promise<void> {
  const { tag, shortLog, archive } = options;
  const rows: Choice<'shortLog' | 'archive'>[] = [
    {
      label: 'A short log',
      description: 'the commits since the last release, by author',
      value: 'shortLog',
      active: shortLog,
    },
    { label: 'A source archive', description: '.tar.gz', value: 'archive', active: archive },
  ];
  const wanted = await pickMany(`Write which files for ${tag}?`, rows, undefined, true);
  const [folder] = wanted.length
    ? await pickPaths('The folder for the release files', dirname(repo.root), 'folder')
    : [];
  Object.assign(options, { folder, shortLog: wanted.includes('shortLog'), archive: wanted.includes('archive') });
}

async function chooseTool({ repo, snapshot }: ReleasePreview): Promise<void> {
  const prompt = 'A shell command, with {version} for the number. It is kept in this clone. Leave it empty to use none';
  const command = await ask('Your release tool', prompt, releaseTool(snapshot), { mayBeEmpty: true });
  await (command ? setConfig(repo.git, TOOL_KEY, command) : unsetConfig(repo.git, TOOL_KEY));
}

type ReleaseRow = Omit<Adjustment, 'apply'> & { change: () => unknown };

function toggle(
  { options }: ReleasePreview,
  key: 'push' | 'draft' | 'pause' | 'unsigned' | 'rebuildTesting',
  icon: string,
  [on, off]: [string, string],
  description?: string,
): ReleaseRow {
  const isOn = options[key];
  return {
    label: isOn ? off : on,
    description: isOn ? undefined : description,
    icon,
    change: () => Object.assign(options, { [key]: !isOn }),
  };
}

/** Those that few releases need, behind one row. */
function rarerRows(preview: ReleasePreview, hasTag: boolean): ReleaseRow[] {
  const { snapshot, plan, options } = preview;
  const isSigned = options.unsigned || plan.steps.some((step) => step.kind === 'run' && step.args.includes('-s'));
  const rows: (ReleaseRow | false | undefined)[] = [
    toggle(
      preview,
      'pause',
      'debug-pause',
      ['Pause after the version commit', 'Do not pause'],
      'to look, test and amend',
    ),
    {
      label: 'Use a release tool of your own…',
      description: releaseTool(snapshot),
      icon: 'tools',
      change: () => chooseTool(preview),
    },
    isSigned && toggle(preview, 'unsigned', 'key', ['Do not sign the tag', 'Sign the tag']),
    hasTag && { label: 'Write a short log or a source archive…', icon: 'archive', change: () => chooseFiles(preview) },
  ];
  return rows.filter((row) => !!row);
}

export function releaseAdjustments(preview: ReleasePreview): Adjustment[] {
  const { repo, snapshot, kind, plan, options, editNotes, remake } = preview;
  const { versionCommit, notesGoTo = [] } = plan.release ?? {};
  const hasTag = plan.steps.some((step) => step.kind === 'run' && step.args[0] === 'tag');
  const mayPush = hasTag && kind === 'maintenance' && snapshot.config.remotes.length > 0;
  const testing = kind === 'feature' && hasTag && activeBranches(snapshot).find(({ role }) => role === 'testing')?.name;
  const more = async (): Promise<unknown> => {
    const choices = rarerRows(preview, hasTag).map((row) => ({ ...row, value: row }));
    return (await pickOne(`More for ${options.tag}`, choices)).change();
  };
  const rows: (ReleaseRow | false | '' | undefined)[] = [
    versionCommit && {
      label: 'Show the version commit',
      icon: 'diff',
      change: invoke('openCommit', { repository: repo.root, commit: versionCommit.commit }),
    },
    (notesGoTo.length > 0 || options.draft) && { label: 'Edit the notes…', icon: 'edit', change: editNotes },
    mayPush && toggle(preview, 'push', 'repo-push', ['Push at the end', 'Do not push yet']),
    mayPush &&
      options.push &&
      snapshot.connector?.draftRelease &&
      toggle(
        preview,
        'draft',
        'note',
        ['Also draft a release on the forge', 'Do not draft a release'],
        'with the notes',
      ),
    testing &&
      toggle(
        preview,
        'rebuildTesting',
        'sync',
        [`Rewind and rebuild ${testing}`, `Leave ${testing} as it is`],
        'from its surviving topics, with a draft announcement',
      ),
    { label: 'More…', description: 'pause, a release tool, signing, an archive', icon: 'ellipsis', change: more },
  ];
  return rows
    .filter((row) => !!row)
    .map(({ change, ...row }) => ({
      ...row,
      async apply() {
        await change();
        return remake();
      },
    }));
}
