// Runs a command in the real editor, and answers exactly the questions that the test expects.
import assert from 'node:assert/strict';
import * as vscode from 'vscode';
import { eventually, extension, pause, run } from './support';

type Text = string | RegExp;

interface Answer {
  title: Text;
  kind: 'pick' | 'input' | 'paths';
  /** `isAnswered` tells when the command has gone on. */
  give(widget, isAnswered: () => boolean): Promise<unknown>;
}

const commandsRun = new Set<string>();
const commandsCovered = new Set<string>();

/** A test that is about one command. */
export function scenario(command: string, name: string, test: () => Promise<void>) {
  it(`${command}: ${name}`, async () => {
    commandsRun.clear();
    await test();
    assert.ok(commandsRun.has(command), `the scenario never ran ${command}`);
    commandsCovered.add(command);
  });
}

/** For the end of the suite: the commands that no scenario has run and passed. */
export const commandsWithoutScenario = (): string[] =>
  extension()
    .packageJSON.contributes.commands.map(({ command }) => command.replace('branchwise.', ''))
    .filter((name) => !commandsCovered.has(name));

const matches = (text, wanted: Text) => (typeof wanted === 'string' ? text === wanted : wanted.test(text));

function rowOf(widget, label: Text) {
  const row = widget.items.find((item) => matches(item.label, label));
  assert.ok(row, `“${widget.title}” has no row ${label}, only:\n${widget.items.map((item) => item.label).join('\n')}`);
  return row;
}

/** The pause lets the widget's changes be sent to the window first. */
async function press(key: 'Enter' | 'Escape') {
  await pause(20);
  await run(key === 'Enter' ? 'workbench.action.acceptSelectedQuickOpenItem' : 'workbench.action.closeQuickOpen');
}

export const pick = (title: Text, label: Text): Answer => ({
  title,
  kind: 'pick',
  give(widget) {
    widget.activeItems = [rowOf(widget, label)];
    return press('Enter');
  },
});

/** Ticks exactly these rows. */
export const ticks = (title: Text, ...labels: Text[]): Answer => ({
  title,
  kind: 'pick',
  give(widget) {
    widget.selectedItems = labels.map((label) => rowOf(widget, label));
    return press('Enter');
  },
});

/** Puts the text into a list's box, and presses Enter once the row that it stands for is the first. */
export const pastes = (title: Text, text: string, label: string): Answer => ({
  title,
  kind: 'pick',
  async give(widget) {
    widget.value = text;
    await eventually(() => assert.equal(widget.items[0].label, label));
    return press('Enter');
  },
});

/** Presses Enter, after checking what is highlighted or ticked. */
export const accepts = (title: Text, ...suggested: string[]): Answer => ({
  title,
  kind: 'pick',
  async give(widget) {
    const chosen = () => (widget.canSelectMany ? widget.selectedItems : widget.activeItems).map(({ label }) => label);
    await eventually(() => assert.deepEqual(chosen(), suggested));
    return press('Enter');
  },
});

export const escapes = (title: Text, rows: Text[] = []): Answer => ({
  title,
  kind: 'pick',
  give(widget) {
    for (const label of rows) rowOf(widget, label);
    return press('Escape');
  },
});

export const types = (title: Text, text: string, suggested?: string): Answer => ({
  title,
  kind: 'input',
  give(widget) {
    if (suggested !== undefined) assert.equal(widget.value, suggested);
    widget.value = text;
    return press('Enter');
  },
});

/** Closes a box, after checking what it suggests. */
export const dismisses = (title: Text, suggested: string): Answer => ({
  title,
  kind: 'input',
  give(widget) {
    assert.equal(widget.value, suggested);
    return press('Escape');
  },
});

/** Types an answer that the box must refuse, and then one that it takes. */
export const corrects = (title: Text, wrong: string, complaint: RegExp, text: string): Answer => ({
  title,
  kind: 'input',
  async give(widget, isAnswered) {
    await types(title, wrong).give(widget, isAnswered);
    await eventually(() => assert.match(widget.validationMessage ?? '', complaint));
    return types(title, text).give(widget, isAnswered);
  },
});

/** Agrees to a plan's preview, which must list these steps. */
export const runs = (title: Text, steps?: Text[]): Answer => ({
  title,
  kind: 'pick',
  give(widget, isAnswered) {
    const shown = widget.items
      .filter((_, i) => /^step \d+$/.test(widget.items[i - 1]?.label))
      .map(({ label }) => label);
    if (steps)
      assert.deepEqual(
        shown,
        steps.map((step, i) => (matches(shown[i], step) ? shown[i] : step)),
      );
    return pick(title, /^Run \d+ step/).give(widget, isAnswered);
  },
});

/** Takes the folder that the file dialog opens in. Nothing tells when the dialog is up, so Enter is repeated. */
export const acceptsFolder = (title: Text): Answer => ({
  title,
  kind: 'paths',
  async give(_widget, isAnswered) {
    for (await pause(1000); !isAnswered(); await pause(1000)) await run('workbench.action.acceptSelectedQuickOpenItem');
  },
});

let listener: vscode.Disposable | undefined;

/**
 * Fails on a question that is not the next expected one, on one that never comes, and on an error. Returns the
 * notifications, a list that goes on growing until the next command. An array is taken as several arguments.
 */
export async function converse(command: string, target: unknown, ...answers: Answer[]): Promise<string[]> {
  const questions = [];
  const told: string[] = [];
  const errors: string[] = [];
  listener?.dispose();
  listener = (await extension().activate()).prompts.event((prompt) => {
    if (!('message' in prompt)) questions.push(prompt);
    else (prompt.kind === 'error' ? errors : told).push(prompt.message);
  });
  commandsRun.add(command);
  let hasEnded = false;
  void run(`branchwise.${command}`, ...[target].flat()).then(() => (hasEnded = true));

  const titleOf = (question) => question.widget?.title ?? question.title;
  const isAnswered = () => hasEnded || questions.length > 0;
  for (const answer of answers) {
    await eventually(() =>
      assert.ok(questions.length || errors.length, `${command} did not ask ${answer.title}. It said: ${told}`),
    );
    assert.deepEqual(errors, []);
    const question = questions.shift();
    assert.ok(matches(titleOf(question), answer.title), `${command} asked “${titleOf(question)}”, not ${answer.title}`);
    assert.equal(question.kind, answer.kind);
    await answer.give(question.widget, isAnswered);
  }
  await eventually(() => assert.ok(isAnswered(), `${command} did not end`));
  assert.deepEqual(questions.map(titleOf), [], `${command} also asked “${questions.map(titleOf)}”`);
  assert.deepEqual(errors, []);
  return told;
}

/** Runs a command that must end in an error without asking anything, and returns the error's text. */
export async function refusal(command: string, target: unknown, buttons?: string[]): Promise<string> {
  const prompts = [];
  listener?.dispose();
  listener = (await extension().activate()).prompts.event((prompt) => prompts.push(prompt));
  commandsRun.add(command);
  void run(`branchwise.${command}`, target);
  await eventually(() => assert.ok(prompts.length, `${command} did not refuse`));
  assert.equal(prompts[0].kind, 'error');
  if (buttons) assert.deepEqual(prompts[0].buttons, buttons);
  return prompts[0].message;
}

/** Undoes the last operation, which must bring back the branches, the index and the files of `before`. */
export async function undoes(repo, before) {
  await converse('undo', {}, runs(/^Undo “/));
  assert.deepEqual(repo.state(), before);
}
