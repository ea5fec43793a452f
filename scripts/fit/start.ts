// Regenerates src/placement/habits/start.json from many projects' decisions, and judges each project without it.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { openRepository } from '../../src/git/repository';
import { FactStore } from '../../src/placement/habits/commitFacts';
import { readPast } from '../../src/placement/habits/decisions';
import { toExamples } from '../../src/placement/habits/examples';
import { groupOf, signsOf } from '../../src/placement/habits/signs';
import { oddsByIntent } from '../../src/placement/habits/start';
import { judgeIntent } from '../../src/placement/intent/intent';
import { fit, weigh, type Sample } from '../../src/util/regression';
import { YEAR } from '../../src/util/time';
import { branchesOf, PROJECTS, repositoryIn, type Project } from './projects';

const WINDOW = { commits: 3000, seconds: 7 * YEAR };
/** No project counts for more decisions than these. */
const MOST_WEIGHT = 600;
/** Each stretch of so many changes gets a weight of its own, as does each project. Neither is kept. */
const STRETCH = 100;
/** A word must be used in this many projects, so that no project's jargon gets in. */
const FEWEST_PROJECTS = 6;
const WORDS_KEPT = 600;
const PASSES = 8;
const FOLDS = 5;
const PENALTIES: Record<string, number> = {
  project: 0.3,
  base: 0.3,
  kind: 0.3,
  stretch: 2,
  first: 50,
  subject: 50,
  body: 50,
};
const OTHER_PENALTY = 25;
const LOCAL_GROUPS = ['folder', 'file', 'fixed', 'extension', 'label', 'author'];
const OWN_GROUPS = ['project', 'stretch'];
const WORD_GROUPS = ['first', 'subject', 'body'];

type Decisions = Map<string, Sample[]>;

async function readDecisions(folder: string, project: Project): Promise<Sample[]> {
  const git = repositoryIn(folder, project.name);
  const store = new FactStore(await openRepository(git.cwd), false, 'fitted-commits');
  const past = await readPast(git, await branchesOf(git, project), store, () => undefined, WINDOW);
  await store.save();
  const samples = toExamples(past).flatMap((example, age) => {
    const intent = judgeIntent(example.message, example.shape);
    const signs = new Map([...signsOf(example, intent)].filter(([sign]) => !LOCAL_GROUPS.includes(groupOf(sign))));
    signs.set(`project:${project.name}`, 1).set(`stretch:${project.name} ${Math.floor(age / STRETCH)}`, 1);
    return signs.has('kind:code') ? { ...example, signs, offset: oddsByIntent(intent) } : [];
  });
  const scale = Math.min(1, MOST_WEIGHT / samples.reduce((sum, { weight }) => sum + weight, 0));
  return samples.map((sample) => ({ ...sample, weight: sample.weight * scale }));
}

async function train(decisions: Decisions, without: (project: string) => boolean): Promise<Record<string, number>> {
  const projects = [...decisions].flatMap(([name, samples]) => (without(name) ? [] : [samples]));
  const users = new Map<string, number>();
  for (const samples of projects)
    for (const sign of new Set(samples.flatMap(({ signs }) => [...signs.keys()])))
      users.set(sign, (users.get(sign) ?? 0) + 1);
  const isWord = (sign: string): boolean => WORD_GROUPS.includes(groupOf(sign));
  const fitOn = (isKept: (word: string) => boolean): Promise<Map<string, number>> =>
    fit(
      projects.flat().map((sample) => ({
        ...sample,
        signs: new Map([...sample.signs].filter(([sign]) => !isWord(sign) || isKept(sign))),
      })),
      (sign) => PENALTIES[groupOf(sign)] ?? OTHER_PENALTY,
      PASSES,
    );
  const words = [...(await fitOn((word) => users.get(word)! >= FEWEST_PROJECTS))].filter(([sign]) => isWord(sign));
  const strongest = new Set(
    words
      .sort(([, a], [, b]) => Math.abs(b) - Math.abs(a))
      .slice(0, WORDS_KEPT)
      .map(([word]) => word),
  );
  const shared = [...(await fitOn((word) => strongest.has(word)))].filter(
    ([sign]) => !OWN_GROUPS.includes(groupOf(sign)),
  );
  return Object.fromEntries(shared.sort().map(([sign, weight]) => [sign, Number(weight.toFixed(2))]));
}

/** How often a change that went to an older branch is ranked above one that stayed. */
function rankedRight(samples: Sample[], weights: Record<string, number>): number {
  const scored = samples
    .filter(({ outcome, decided = 1 }) => outcome || decided > 0.9)
    .map(({ signs, offset, outcome }) => ({ outcome, score: offset + weigh(signs, (sign) => weights[sign]) }));
  const [went, stayed] = [true, false].map((wanted) => scored.filter(({ outcome }) => outcome === wanted));
  let right = 0;
  for (const a of went!) for (const b of stayed!) right += (Math.sign(a.score - b.score) + 1) / 2;
  return (100 * right) / (went!.length * stayed!.length);
}

async function report(decisions: Decisions): Promise<void> {
  console.log('Pairs ranked right, by "is it a fix?" alone and with the weights of the other projects:');
  const names = [...decisions.keys()];
  const foldOf = (name: string): number => names.indexOf(name) % FOLDS;
  const fitted = await Promise.all(
    Array.from({ length: FOLDS }, (_, fold) => train(decisions, (name) => foldOf(name) === fold)),
  );
  const rows = [...decisions].map(([name, samples]) => {
    const row = [rankedRight(samples, {}), rankedRight(samples, fitted[foldOf(name)]!)] as const;
    console.log(
      `${name.padEnd(42)}${String(samples.length).padStart(5)}  ${row[0].toFixed(1)}%  ${row[1].toFixed(1)}%`,
    );
    return row;
  });
  const means = ([0, 1] as const).map((i) => (rows.reduce((sum, row) => sum + row[i], 0) / rows.length).toFixed(1));
  console.log(`Mean: ${means.join('%, ')}%. Better in ${rows.filter(([a, b]) => b > a).length} of ${rows.length}.`);
}

async function main(): Promise<void> {
  const options = { repos: { type: 'string' }, without: { type: 'string' }, report: { type: 'boolean' } } as const;
  const { values } = parseArgs({ options });
  if (!values.repos) {
    const names = PROJECTS.map(({ name }) => name).join(', ');
    throw new Error(
      `usage: npm run fit:start -- --repos FOLDER [--without NAME,...] [--report]\nFOLDER holds OWNER+NAME clones of: ${names}`,
    );
  }
  const decisions: Decisions = new Map();
  for (const project of PROJECTS) decisions.set(project.name, await readDecisions(values.repos, project));
  const weights = await train(decisions, (name) => !!values.without?.split(',').includes(name));
  writeFileSync(join(__dirname, '../../src/placement/habits/start.json'), `${JSON.stringify(weights, null, 1)}\n`);
  if (values.report) await report(decisions);
}

main().catch((error: Error) => {
  console.error(error.message);
  process.exit(1);
});
