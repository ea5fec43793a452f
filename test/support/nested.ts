// Draws files with repeated lines and nested blocks, and judges a merge of them without any code of the product.
import fc from 'fast-check';

type Node = { word: string; children?: Node[] };

const WORDS = ['check', 'load', 'save', 'close'];
const INNER = ['ready', 'locked'];
const OUTER = ['read', 'update', 'remove'];
const word = fc.constantFrom(...WORDS);
const leaves = fc.array(
  word.map((each): Node => ({ word: each })),
  { minLength: 1, maxLength: 3 },
);
const inner = fc.record({ word: fc.constantFrom(...INNER), children: leaves });
const body = fc.tuple(leaves, fc.array(inner, { maxLength: 2 }), leaves).map((parts): Node[] => parts.flat());

const edit = fc.record({
  kind: fc.constantFrom('insert', 'insert', 'replace', 'remove', 'wrap'),
  word: fc.constantFrom(...WORDS, 'allow', 'audit'),
  offset: fc.integer({ min: 0, max: 3 }),
});

function edited(file: Node[], near, edits) {
  const copy = structuredClone(file);
  const placesIn = (list) => list.flatMap((node, at) => [{ list, at }, ...placesIn(node.children ?? [])]);
  for (const { kind, word, offset } of edits) {
    const places = copy.flatMap(({ children }) => placesIn(children));
    const { list, at } = places[(near + offset) % places.length];
    if (kind === 'insert') list.splice(at + (offset % 2), 0, { word });
    else if (kind === 'wrap') list[at] = { word: 'allowed', children: [list[at]] };
    else if (kind === 'replace' || list.length === 1) list[at] = { word };
    else list.splice(at, 1);
  }
  return copy;
}

/** Both sides edit near one place, so that they often conflict. */
export const threeVersions = fc
  .tuple(fc.tuple(body, body, body), fc.nat(30), ...[0, 1].map(() => fc.array(edit, { minLength: 1, maxLength: 2 })))
  .map(([bodies, near, own, other]) => {
    const base = OUTER.map((name, i) => ({ word: name, children: bodies[i] }));
    return { base, target: edited(base, near, own), change: edited(base, near, other) };
  });

export const LANGUAGES = {
  'store.py': { outer: 'def @(user):', inner: 'if user.@:', leaf: 'user.@()' },
  'store.go': {
    start: 'package store',
    outer: 'func @(user User) {',
    inner: 'if user.@ {',
    leaf: 'user.@()',
    end: '}',
  },
  'store.js': { outer: 'function @(user) {', inner: 'if (user.@) {', leaf: 'user.@();', end: '}' },
  'store.kt': { outer: 'fun @(user: User) {', inner: 'if (user.@) {', leaf: 'user.@()', end: '}' },
  'store.yaml': { outer: '@:', inner: '@:', leaf: '@: true', hasKeys: true },
};

export function written(file: Node[], language) {
  const linesOf = (nodes, depth) =>
    nodes
      .filter((node, i) => !language.hasKeys || nodes.findIndex(({ word }) => word === node.word) === i)
      .flatMap(({ word, children }) => {
        const indent = '    '.repeat(depth);
        if (!children) return indent + language.leaf.replace('@', word);
        const head = indent + (depth ? language.inner : language.outer).replace('@', word);
        return [head, ...linesOf(children, depth + 1), ...(language.end ? [indent + language.end] : [])];
      });
  return [...(language.start ? [language.start] : []), ...linesOf(file, 0), ''].join('\n');
}

/** Each line with the heads of the blocks around it. Undefined for a text that is not well formed. */
function placedLines(text, language) {
  const open: { head: string; size: number }[] = [];
  const placed: string[][] = [];
  for (const line of [...text.split('\n').filter(Boolean), '']) {
    const [code, depth] = [line.trim(), line.search(/\S|$/) / 4];
    while (!language.end && depth < open.length) if (!open.pop()!.size) return undefined;
    if (code === language.end) {
      if (!open.pop()?.size) return undefined;
      continue;
    }
    if (!language.end && depth > open.length) return undefined;
    if (open.length) open.at(-1)!.size++;
    placed.push([...open.map(({ head }) => head), code]);
    if (/[:{]$/.test(code)) open.push({ head: code, size: 0 });
  }
  const keys = placed.map((path) => path.map((each) => each.replace(/:.*/, '')).join());
  return open.length || (language.hasKeys && new Set(keys).size < keys.length) ? undefined : placed;
}

/** What is wrong with the result, if anything. */
export function faultOf({ base, target, change, result }, language) {
  const versions = [base, target, change, result].map((text) => placedLines(text, language));
  if (!versions[3]) return 'It is not well formed.';
  const tallies = (keyOf) => {
    const keys = versions.map((lines) => lines!.map(keyOf));
    return [...new Set(keys.flat())].map((key: string) => {
      const [inBase, inTarget, inChange, inResult] = keys.map((all) => all.filter((each) => each === key).length);
      const [own, other] = [inTarget - inBase, inChange - inBase];
      // What both sides have done may be the same edit.
      const shared = own * other > 0 ? Math.min(Math.abs(own), Math.abs(other)) : 0;
      return { key, shared, undone: (inTarget + other - inResult) * Math.sign(other || 1) };
    });
  };
  const inBlocks = tallies((path) => path.join(' > '));
  const inFunction = (path) => `${path[0]} … ${path.at(-1)}`;
  const sharedIn = (key) => inBlocks.some((each) => each.shared && inFunction(each.key.split(' > ')) === key);
  const wrong = [...inBlocks, ...tallies(inFunction).filter(({ key }) => !sharedIn(key))].find(
    ({ undone, shared }) => undone < 0 || undone > shared,
  );
  return wrong && `${wrong.key} is there too often, or not often enough.`;
}
