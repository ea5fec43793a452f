// Questions. Each throws a `cancelled` error when dismissed, which ends the command quietly.
import { delay } from 'es-toolkit/promise';
import * as vscode from 'vscode';
import { goOnWith, reportCaught } from '../../git/caught';
import { cancelled, explain, nothingToDo } from '../../git/errors';
import { prompts } from './prompts';
import { noIcons, noLinks, wrap } from './text';

export interface Choice<T> {
  label: string;
  description?: string;
  detail?: string;
  icon?: string;
  value: T;
  /** Highlighted at first or, where several can be chosen, ticked. */
  active?: boolean;
}

/** A row without a value only informs. */
export type PickItem<T> = (Omit<Choice<T>, 'value'> & { value?: T }) | { heading: string };
type Item<T> = vscode.QuickPickItem & { value?: T; active?: boolean };

const ROW_WIDTH = 78;
/** The first row may share its line with a heading. */
const FIRST_ROW_WIDTH = 58;
function toItem<T>(row: PickItem<T>): Item<T> {
  if ('heading' in row) return { label: noIcons(row.heading), kind: vscode.QuickPickItemKind.Separator };
  const { label, description, detail, icon, value, active } = row;
  const iconPath = icon ? new vscode.ThemeIcon(icon) : undefined;
  return {
    label: noIcons(label),
    description: description && noIcons(description),
    detail: detail && noIcons(detail),
    iconPath,
    value,
    active,
  };
}

/** A row for each sentence, so that a screen reader gets it whole. What does not fit goes on the row's second line. */
export const prose = (text: string, icon: string): PickItem<never>[] =>
  text.split(/(?<=[.?])\s+(?=[A-Z“])/).map((sentence, i) => {
    const [label = '', ...rest] = wrap(sentence, i ? ROW_WIDTH : FIRST_ROW_WIDTH);
    return { label, detail: rest.join(' ') || undefined, icon: i ? 'blank' : icon };
  });

/** Finds what the user has typed or pasted, beyond the rows on offer. */
export type LookUp<T> = (text: string) => Promise<PickItem<T>[]>;

const LOOK_UP_AFTER_MS = 150;

/** Returns a function that waits for the rows that the current text stands for. */
function lookUpAsTyped<T>(
  pick: vscode.QuickPick<Item<T>>,
  offered: Item<T>[],
  lookUp: LookUp<T>,
): () => Promise<Item<T>[]> {
  let found: Promise<Item<T>[]> = Promise.resolve([]);
  const find = async (text: string): Promise<Item<T>[]> => {
    await delay(LOOK_UP_AFTER_MS);
    const rows = text === pick.value ? await lookUp(text.trim()) : [];
    const hadRows = pick.items.some(({ alwaysShow }) => alwaysShow);
    if (text !== pick.value || (!rows.length && !hadRows)) return [];
    const ticked = pick.selectedItems;
    const items = rows.map((row) => ({ ...toItem(row), alwaysShow: true }));
    // What was found and ticked earlier stays in the list.
    const earlier = ticked.filter(
      (item) => !offered.includes(item) && !items.some(({ value }) => value === item.value),
    );
    const others = offered.filter((item) => !items.some(({ value }) => value !== undefined && value === item.value));
    pick.items = [...items, ...earlier, ...others];
    pick.selectedItems = pick.items.filter(
      ({ value }) => value !== undefined && ticked.some((item) => item.value === value),
    );
    return items;
  };
  pick.onDidChangeValue((text) => {
    found = find(text).catch(goOnWith([]));
  });
  return () => found;
}

function show<T>(
  title: string,
  rows: readonly PickItem<T>[],
  placeholder: string | undefined,
  many: boolean,
  lookUp?: LookUp<T>,
): Promise<T[]> {
  const pick = vscode.window.createQuickPick<Item<T>>();
  const items = rows.map(toItem);
  Object.assign(pick, {
    title: noLinks(title),
    placeholder,
    items,
    canSelectMany: many,
    ignoreFocusOut: true,
    matchOnDescription: true,
  });
  const active = items.filter((item) => item.active);
  if (many) pick.selectedItems = active;
  else if (active[0]) pick.activeItems = [active[0]];
  return new Promise((resolve, reject) => {
    const typed = lookUp && lookUpAsTyped(pick, items, lookUp);
    pick.onDidAccept(async () => {
      // Enter after a paste takes what was found, ticked or not.
      const found = typed ? await typed() : [];
      const chosen = new Set([...pick.selectedItems, ...found].map(({ value }) => value));
      const values = [...chosen].filter((value) => value !== undefined);
      if (!values.length && (!many || found.length)) return;
      resolve(values);
      pick.hide();
    });
    pick.onDidHide(() => {
      reject(cancelled());
      pick.dispose();
    });
    pick.show();
    prompts.fire({ kind: 'pick', widget: pick });
  });
}

export async function pickOne<T>(title: string, rows: readonly PickItem<T>[], placeholder?: string): Promise<T> {
  const [value] = await show(title, rows, placeholder, false);
  if (value === undefined) throw cancelled();
  return value;
}

export async function pickMany<T>(
  title: string,
  rows: readonly PickItem<T>[],
  placeholder?: string,
  mayBeNone = false,
  lookUp?: LookUp<T>,
): Promise<T[]> {
  const values = await show(title, rows, placeholder, true, lookUp);
  if (!values.length && !mayBeNone) throw nothingToDo('Nothing was ticked, so nothing was done.');
  return values;
}

export interface AskOptions {
  mayBeEmpty?: boolean;
  isSecret?: boolean;
  /** Throws for an answer that will not do. The box then stays open, and says why. */
  check?: (answer: string) => unknown;
}

export function ask(
  title: string,
  prompt: string,
  value = '',
  { mayBeEmpty, isSecret, check }: AskOptions = {},
): Promise<string> {
  const box = vscode.window.createInputBox();
  Object.assign(box, {
    title: noLinks(title),
    prompt: noLinks(prompt),
    value,
    password: !!isSecret,
    ignoreFocusOut: true,
  });
  // A prefix such as "fix/" is there to be continued, not replaced.
  if (value.endsWith('/')) box.valueSelection = [value.length, value.length];
  const validate = (): boolean => {
    const isValid = mayBeEmpty || !!box.value.trim();
    box.validationMessage = isValid ? undefined : 'This cannot be empty.';
    return isValid;
  };
  return new Promise((resolve, reject) => {
    box.onDidChangeValue(validate);
    box.onDidAccept(async () => {
      if (!validate()) return;
      const answer = box.value.trim();
      try {
        await check?.(answer);
      } catch (error) {
        reportCaught(error);
        box.validationMessage = noLinks(explain(error));
        return;
      }
      resolve(answer);
      box.hide();
    });
    box.onDidHide(() => {
      reject(cancelled());
      box.dispose();
    });
    box.show();
    prompts.fire({ kind: 'input', widget: box });
  });
}

export async function pickPaths(title: string, near: string, kind: 'folder' | 'files'): Promise<string[]> {
  const files = kind === 'files';
  prompts.fire({ kind: 'paths', title });
  const uris = await vscode.window.showOpenDialog({
    title,
    defaultUri: vscode.Uri.file(near),
    canSelectFiles: files,
    canSelectMany: files,
    canSelectFolders: !files,
  });
  if (!uris?.length) throw cancelled();
  return uris.map(({ fsPath }) => fsPath);
}
