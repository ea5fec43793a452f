// A release's tag: named, annotated and signed as the earlier ones are.
import { badInput, refusal } from '../../git/errors';
import type { Git } from '../../git/git';
import { readObjects } from '../../git/objects';
import { isValidName, TAGS } from '../../git/refs';
import type { Release } from '../../workflow/branches/releases';
import type { Layout } from '../../workflow/layout';
import type { PlanBuilder, Source } from '../plan/planBuilder';
import { runStep } from '../plan/steps';
import { projectRemote, pushRemote } from '../pushes/destination';
import { serverRefs } from '../pushes/server';
import { namesVersion, restamp, type Version } from './habits/spellings';

const SIGNATURE = /^-----BEGIN [A-Z ]*(SIGNATURE|MESSAGE)-----$[^]*/m;

export interface TagStyle {
  /** Missing for a lightweight tag. */
  subject?: string;
  /** Its message goes on with the notes. */
  hasNotes?: boolean;
  isSigned?: boolean;
}

export async function requireNewTag({ repository, refs }: Layout, tag: string): Promise<void> {
  if (!(await isValidName(repository.git, tag)))
    throw badInput(`"${tag}" cannot be a tag name.`, 'Use letters, digits, dots and dashes.');
  if (refs.tags.has(tag)) throw badInput(`There is already a tag ${tag}.`, 'Choose another version.');
}

/** A fetch does not bring a tag whose commit this clone has, or that is on no branch, so the server is asked. */
export async function requireUnreleased(layout: Layout, tag: string, branch: string): Promise<void> {
  await requireNewTag(layout, tag);
  for (const remote of new Set([projectRemote(layout) ?? [], pushRemote(layout, branch) ?? []].flat()))
    if ((await serverRefs(layout, remote)).refs.has(TAGS + tag))
      throw refusal(`${remote} already has a tag ${tag}.`, 'Fetch it, and release the version after it.').offering(
        'fetch',
      );
}

async function readTag(git: Git, { name }: Release): Promise<TagStyle> {
  const [object] = await readObjects(git, [TAGS + name]);
  if (object?.type !== 'tag') return {};
  const whole = object.content.toString().replace(/^[^]*?\n\n/, '');
  const [subject = '', ...rest] = whole.replace(SIGNATURE, '').trim().split('\n');
  return { subject, hasNotes: rest.length > 0, isSigned: SIGNATURE.test(whole) };
}

/** `earlier` are the releases before, the latest first. */
export async function tagStyleFor(
  git: Git,
  earlier: Release[],
  tag: string,
  version: Version,
  now: Date,
): Promise<TagStyle> {
  const [last, before] = earlier;
  if (!last) return { subject: tag };
  const style = await readTag(git, last);
  if (style.subject === undefined) return style;
  // A subject without the version is a formula, or was about that one release.
  const isFormula =
    namesVersion(style.subject, last.version) || (before && (await readTag(git, before)).subject === style.subject);
  return { ...style, subject: isFormula ? restamp(style.subject, [[last.version, version]], now) : tag };
}

/** `source.rev` is read when the step runs. */
export async function addTag(
  builder: PlanBuilder,
  tag: string,
  source: Pick<Source, 'label' | 'rev'>,
  style: TagStyle = { subject: tag },
  notes = '',
): Promise<void> {
  const { snapshot, plan } = builder;
  await requireNewTag(snapshot, tag);
  plan.expect[TAGS + tag] = null;
  const isForced = (key: string): boolean => snapshot.config.isTrue(key);
  const subject = style.subject ?? (isForced('tag.gpgsign') ? tag : undefined);
  const isSigned = !!subject && (style.isSigned || ['tag.gpgsign', 'tag.forcesignannotated'].some(isForced));
  const command = (message: string[]): string[] => [
    'tag',
    ...(style.isSigned ? ['-s'] : []),
    ...message,
    tag,
    source.rev,
  ];
  const body = style.hasNotes ? notes : '';
  const how = [!subject && 'lightweight', isSigned && 'signed', body && 'with the notes'].filter(Boolean);
  // A message makes it annotated. An explicit -a would switch tag.forceSignAnnotated off.
  builder.add(
    runStep(
      [`Tag ${source.label} as ${tag}`, ...how].join(', '),
      command(subject ? ['--cleanup=whitespace', '--file=-'] : []),
      {
        commands: [command(subject ? ['-m', subject] : [])],
        input: subject && `${subject}\n\n${body}`,
        watch: [TAGS + tag],
      },
    ),
  );
}
