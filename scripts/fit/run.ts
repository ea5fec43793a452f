// Regenerates src/placement/weights.json, and measures it on examples that each fit did not see.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { judgeIntent, type Model } from '../../src/placement/intent';
import { SENSITIVITIES } from '../../src/workflow/policy';
import { readCases, readExamples, SOURCES, type Example } from './examples';
import { train } from './train';

const FOLDS = 5;

function report(title: string, judged: [Example, Model][]): void {
  const figures = SENSITIVITIES.map((sensitivity) => {
    const share = (label: string): string => {
      const own = judged.filter(([example]) => example.label === label);
      const fixes = own.filter(
        ([{ message, shape }, model]) =>
          judgeIntent(message, new Map(shape), '', { sensitivity }, model).kind === 'fix',
      );
      return own.length ? `${Math.round((100 * fixes.length) / own.length)}%` : '-';
    };
    return `${sensitivity} ${['fix', 'feature', 'other'].map(share).join(' / ')}`.padEnd(26);
  });
  console.log(`${title.padEnd(28)}${figures.join('')}`);
}

async function main(): Promise<void> {
  const { repos, cases } = parseArgs({ options: { repos: { type: 'string' }, cases: { type: 'string' } } }).values;
  if (!repos)
    throw new Error(
      `usage: npm run fit -- --repos FOLDER [--cases FILE]\nFOLDER holds OWNER+NAME clones of: ${Object.keys(SOURCES).join(', ')}`,
    );
  const history = (await Promise.all(Object.keys(SOURCES).map((project) => readExamples(repos, project)))).flat();
  const scored = cases ? await readCases(repos, cases) : [];
  const all = [...history, ...scored];

  console.log(
    `${all.length} examples. Called a fix, among fixes / features / tidying:\n\nEach project, fitted without it`,
  );
  for (const project of Object.keys(SOURCES)) {
    const model = train(all.filter((example) => !example.project.startsWith(project)));
    report(
      project,
      history.filter((example) => example.project === project).map((example) => [example, model]),
    );
  }
  if (scored.length) {
    const models = Array.from({ length: FOLDS }, (_, fold) =>
      train([...history, ...scored.filter((_, i) => i % FOLDS !== fold)]),
    );
    report(
      `\nThe cases, ${FOLDS}-fold`,
      scored.map((example, i) => [example, models[i % FOLDS]!]),
    );
  }
  writeFileSync(join(__dirname, '../../src/placement/weights.json'), `${JSON.stringify(train(all), null, 1)}\n`);
}

main().catch((error: Error) => {
  console.error(error.message);
  process.exit(1);
});
