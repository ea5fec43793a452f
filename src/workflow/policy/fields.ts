// The kinds of value in the policy. Each has its JSON Schema and its parser side by side.
import type { Node } from 'jsonc-parser';
import { isTooCostly, MOST_DOUBLE_STARS } from '../../util/pathPatterns';

/** Notes a problem at a place in the file. Returns nothing, so that a parser can return its result. */
export type Report = (node: Node, message: string) => undefined;

export interface Field<T> {
  schema: Record<string, unknown>;
  /** Undefined for a value that is not valid, after reporting it. */
  read(node: Node, report: Report): T | undefined;
}

export type Fields<T> = { [Key in keyof T]-?: Field<NonNullable<T[Key]>> };

export const withSchema = <T>(field: Field<T>, more: Field<T>['schema']): Field<T> => ({
  ...field,
  schema: { ...field.schema, ...more },
});

export const described = <T>(description: string, field: Field<T>): Field<T> => withSchema(field, { description });

export const text: Field<string> = {
  schema: { type: 'string' },
  read(node, report) {
    if (node.type !== 'string' || !node.value) return report(node, 'Expected text in double quotes.');
    return node.value.includes('\uFFFD') ? report(node, 'Save this file as UTF-8 to keep its accents.') : node.value;
  },
};

export const webAddress: Field<string> = {
  schema: { type: 'string', pattern: '^https?://' },
  read(node, report) {
    const isWeb = node.type === 'string' && /^https?:\/\//i.test(node.value) && URL.canParse(node.value);
    return isWeb ? node.value : report(node, 'Expected an address that starts with https:// or http://.');
  },
};

export const flag: Field<boolean> = {
  schema: { type: 'boolean' },
  read: (node, report) => (node.type === 'boolean' ? node.value : report(node, 'Expected true or false.')),
};

export function oneOf<T extends string>(values: readonly T[], meanings?: Record<T, string>): Field<T> {
  return {
    schema: { type: 'string', enum: values, enumDescriptions: meanings && values.map((value) => meanings[value]) },
    read: (node, report) =>
      values.includes(node.value) ? node.value : report(node, `Expected one of: ${values.join(', ')}.`),
  };
}

/** Keeps the items that are valid. With `nameOf`, it also keeps only the first of each name. */
export function list<T>(item: Field<T>, nameOf?: (value: T) => string): Field<T[]> {
  return {
    schema: { type: 'array', items: item.schema },
    read(node, report) {
      if (node.type !== 'array') return report(node, 'Expected a list in [ ].');
      const values: T[] = [];
      const names = new Set<string | undefined>();
      for (const child of node.children ?? []) {
        const value = item.read(child, report);
        if (value === undefined) continue;
        const name = nameOf?.(value);
        if (name && names.has(name)) report(child, `"${name}" is listed twice.`);
        else values.push(value);
        names.add(name);
      }
      return values;
    },
  };
}

/** Keeps the entries that are valid. Without a key that it `requires`, it reports `message` and keeps nothing. */
export function object<T>(fields: Fields<T>, requires?: { keys: string[]; message: string }): Field<T> {
  const byKey = new Map(Object.entries<Field<unknown>>(fields));
  const properties = Object.fromEntries([...byKey].map(([key, { schema }]) => [key, schema]));
  return {
    schema: { type: 'object', required: requires?.keys, additionalProperties: false, properties },
    read(node, report) {
      if (node.type !== 'object') return report(node, 'Expected an object in { }.');
      const found: Record<string, unknown> = {};
      for (const { children } of node.children ?? []) {
        const [key, value] = children as [Node, Node];
        const field = byKey.get(key.value);
        if (!field) report(key, `Unknown key "${key.value}". Expected one of: ${[...byKey.keys()].join(', ')}.`);
        const read = field?.read(value, report);
        if (read !== undefined) found[key.value] = read;
      }
      return requires?.keys.some((key) => !found[key]) ? report(node, requires.message) : (found as T);
    },
  };
}

export const pathPattern: Field<string> = {
  schema: text.schema,
  read(node, report) {
    const pattern = text.read(node, report);
    return pattern && isTooCostly(pattern)
      ? report(node, `Use **/ at most ${MOST_DOUBLE_STARS} times in a pattern.`)
      : pattern;
  },
};
