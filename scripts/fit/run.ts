// Regenerates src/placement/intent/weights.json, and measures it on examples that each fit did not see.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { judgeIntent, type IntentModel } from '../../src/placement/intent/intent';
import { SENSITIVITIES, type Sensitivity } from '../../src/workflow/policy/policy';
import { readCases, readExamples, SOURCES, type Example } from './examples';
import { train } from './train';

const FOLDS = 5;

type Judged = [Example, IntentModel];

const share = <T>(all: T[], holds: (each: T) => unknown): string =>
  all.length ? `${((100 * all.filter(holds).length) / all.length).toFixed(1)}%` : '-';
const isFix = ([{ message, shape }, model]: Judged, sensitivity: Sensitivity): boolean =>
  judgeIntent(message, new Map(shape), '', { sensitivity }, model).kind === 'fix';

function reportIntent(title: string, judged: Judged[]): void {
  const figures = ['fix', 'feature', 'other'].map((label) =>
    share(
      judged.filter(([example]) => example.label === label),
      (each) => isFix(each, 'normal'),
    ),
  );
  console.log(`${title.padEnd(28)}${figures.join(' / ')}`);
}

function reportWarnings(judged: Judged[], sensitivity: Sensitivity): void {
  const warns = (each: Judged): unknown => each[0].scored!.reach && each[0].isCode && isFix(each, sensitivity);
  const [old, features, fresh] = ['old-fix', 'feature', 'new-fix'].map((label) =>
    judged.filter(([{ scored }]) => scored!.label === label),
  );
  const right = share(old!.filter(warns), ([{ scored }]) => scored!.reach === scored!.expect);
  console.log(
    `${sensitivity.padEnd(8)}caught ${share(old!, warns)}, right branch ${right}, alarms on features ${share(features!, warns)}, on new fixes ${share(fresh!, warns)}`,
  );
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
    const model = await train(all.filter((example) => !example.project.startsWith(project)));
    reportIntent(
      project,
      history.filter((example) => example.project === project).map((example) => [example, model]),
    );
  }
  if (scored.length) {
    const models = await Promise.all(
      Array.from({ length: FOLDS }, (_, fold) => train([...history, ...scored.filter((_, i) => i % FOLDS !== fold)])),
    );
    console.log(`
The warning on the cases, ${FOLDS}-fold`);
    for (const sensitivity of SENSITIVITIES)
      reportWarnings(
        scored.map((example, i) => [example, models[i % FOLDS]!]),
        sensitivity,
      );
  }
  writeFileSync(
    join(__dirname, '../../src/placement/intent/weights.json'),
    `${JSON.stringify(await train(all), null, 1)}\n`,
  );
}

main().catch((error: Error) => {
  console.error(error.message);
  process.exit(1);
});
