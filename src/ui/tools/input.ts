// Reads a tool's input. The editor does not hold a caller to the schema in package.json.
import type manifest from '../../../package.json';
import { badInput } from '../../git/errors';

type InputField = keyof (typeof manifest.contributes.languageModelTools)[number]['inputSchema']['properties'];

export class Input {
  constructor(private readonly fields: Record<string, unknown>) {}

  text(name: InputField): string | undefined {
    return this.read(name, 'a string', (value): value is string => typeof value === 'string') || undefined;
  }

  requiredText(name: InputField): string {
    const value = this.text(name);
    if (value) return value;
    throw badInput(`"${name}" is missing.`);
  }

  texts(name: InputField): string[] {
    const isList = (value: unknown): value is string[] =>
      Array.isArray(value) && value.every((each) => typeof each === 'string');
    return this.read(name, 'a list of strings', isList) ?? [];
  }

  flag(name: InputField, otherwise = false): boolean {
    return this.read(name, 'true or false', (value): value is boolean => typeof value === 'boolean') ?? otherwise;
  }

  count(name: InputField): number | undefined {
    return this.read(
      name,
      'a whole number from 0',
      (value): value is number => Number.isSafeInteger(value) && Number(value) >= 0,
    );
  }

  oneOf<T extends string>(name: InputField, choices: readonly T[]): T | undefined {
    return this.read(name, `one of ${choices.join(', ')}`, (value): value is T => choices.includes(value as T));
  }

  private read<T>(name: InputField, what: string, fits: (value: unknown) => value is T): T | undefined {
    const value = this.fields[name] ?? undefined;
    if (value === undefined || fits(value)) return value;
    throw badInput(`"${name}" must be ${what}.`);
  }
}
