// Asks the libraries of JSON, YAML and TOML whether a file is well formed.
import { parseTree, type Node as JsonNode, type ParseError } from 'jsonc-parser';

export const DOES_NOT_PARSE = 'does not parse';

function keysTwice({ type, children = [] }: JsonNode): string[] {
  const seen = new Set<string>();
  const keys = type === 'object' ? children.map((property) => String(property.children?.[0]?.value)) : [];
  return [...keys.filter((key) => seen.has(key) || !seen.add(key)), ...children.flatMap(keysTwice)];
}

function flawsOfJson(source: string): string[] {
  const errors: ParseError[] = [];
  const root = parseTree(source, errors);
  return [
    ...errors.map(() => DOES_NOT_PARSE),
    ...(root ? keysTwice(root) : []).map((key) => `has the key ${key} twice`),
  ];
}

async function flawsOfYaml(source: string): Promise<string[]> {
  const { isAlias, isMap, parseAllDocuments, visit } = await import('yaml');
  // The library's own search for equal keys compares each with each.
  return parseAllDocuments(source, { uniqueKeys: false, prettyErrors: false }).flatMap((document) => {
    const flaws = document.errors.map(() => DOES_NOT_PARSE);
    const anchors = new Set<string | undefined>();
    visit(document, {
      Node(_, node) {
        anchors.add(node.anchor);
        if (isAlias(node) && !anchors.has(node.source)) flaws.push(`uses *${node.source}, which no anchor defines`);
        const seen = new Set<string>();
        for (const key of isMap(node) ? node.items.map((item) => String(item.key)) : [])
          if (key !== '<<' && (seen.has(key) || !seen.add(key))) flaws.push(`has the key ${key} twice`);
      },
    });
    return flaws;
  });
}

async function flawsOfToml(source: string): Promise<string[]> {
  const { parse } = await import('smol-toml');
  try {
    parse(source);
    return [];
  } catch (error) {
    return [/redefine/.test(String(error)) ? 'has a key or a table twice' : DOES_NOT_PARSE];
  }
}

export const isData = (path: string): boolean => /\.(jsonc?|ya?ml(\.dist)?|toml)$/.test(path);

/** Phrases that follow the name of the file. Undefined for any other format. */
export async function flawsOfData(path: string, source: string): Promise<string[] | undefined> {
  if (/\.jsonc?$/.test(path)) return flawsOfJson(source);
  if (/\.ya?ml(\.dist)?$/.test(path)) return flawsOfYaml(source);
  return path.endsWith('.toml') ? flawsOfToml(source) : undefined;
}
