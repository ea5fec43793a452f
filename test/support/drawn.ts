// Drawn repositories whose branches differ in their attributes, under drawn settings.
import { appendFileSync, chmodSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { Repo } from './repo';

export const BRANCHES = ['maint', 'master', 'next'];
const FILES = ['app.txt', 'lib/lock.txt'];

const asIs = (text) => text;

/** A branch's attributes, and the form in which they have git store a file. */
const STYLES = {
  plain: ['', asIs],
  ours: ['merge=ours', asIs],
  theirs: ['merge=theirs', asIs],
  npm: ['merge=npm', asIs],
  union: ['merge=union', asIs],
  unmergeable: ['-merge', asIs],
  text: ['text', asIs],
  'crlf in the work tree': ['text eol=crlf', asIs],
  'crlf in git': ['-text', (text) => text.replaceAll('\n', '\r\n')],
  filtered: ['filter=shout', (text) => text.toUpperCase()],
};

const SETTINGS = [
  ['merge.renormalize', 'true'],
  ['merge.default', 'npm'],
  ['core.autocrlf', 'true'],
  ['i18n.commitEncoding', 'ISO-8859-1'],
  ['trailer.sign.command', 'echo Dev'],
  ['diff.algorithm', 'patience'],
  ['diff.algorithm', 'myers'],
  ['merge.log', 'true'],
  ['merge.conflictStyle', 'diff3'],
];

const MESSAGES = ['Fix', 'Fix the café', 'Fix\n\nSigned-off-by: Zoë <z@example.com>', 'Fix\n\nWhy it broke.'];

/** Like npm's, it writes to the real file as well. */
const NPM_DRIVER = `#!/bin/sh
echo "$4" >>"$(git rev-parse --git-common-dir)/driver-ran"
git merge-file --union "$1" "$2" "$3" && echo REGENERATED >>"$1" && mkdir -p "$(dirname "$4")" && cp "$1" "$4"
`;

const style = fc.constantFrom(...Object.keys(STYLES));
const edit = fc.record({
  file: fc.constantFrom(...FILES),
  line: fc.nat(23),
  // Moving one of the repeated lines is where the diff algorithms disagree.
  kind: fc.constantFrom('change', 'change', 'insert', 'move'),
  message: fc.constantFrom(...MESSAGES),
  isLatin1: fc.boolean(),
});

export const drawnRepository = fc.record({
  styles: fc.tuple(style, style, style),
  attributesIn: fc.constantFrom('.gitattributes', 'lib/.gitattributes'),
  settings: fc.subarray(SETTINGS, { maxLength: 4 }),
  edits: fc.tuple(...BRANCHES.map(() => fc.array(edit, { minLength: 1, maxLength: 2 }))),
  current: fc.constantFrom(...BRANCHES),
});

/** For a combination that a few draws would seldom hit. Each branch edits its own line of one file. */
export const chosen = (styles, current, ...settings) => ({
  styles,
  attributesIn: '.gitattributes',
  settings: SETTINGS.filter(([key]) => settings.includes(key)),
  edits: BRANCHES.map((_, at) => [{ file: FILES[0], line: 8 * at, kind: 'change', message: 'Fix', isLatin1: false }]),
  current,
});

function applyEdit(text, { line, kind }, mark) {
  if (kind === 'change') return text.with(line, mark);
  if (kind === 'insert') return text.toSpliced(line, 0, mark, '}');
  return text.toSpliced(line, 2).toSpliced((line + 7) % 22, 0, ...text.slice(line, line + 2));
}

/** One fast-import stream stores the exact bytes, whatever the attributes say. */
function historyOf({ styles, attributesIn, edits }) {
  const stream = [];
  const data = (bytes) => stream.push(Buffer.from(`data ${bytes.length}\n`), bytes, Buffer.from('\n'));
  let time = 1_600_000_000;
  const commit = (at, texts, { message, isLatin1 = false }, from?) => {
    const charset = isLatin1 ? 'latin1' : 'utf8';
    const who = `Zoë <z@example.com> ${time++} +0530`;
    const headers = `author ${who}\ncommitter ${who}\n${isLatin1 ? 'encoding ISO-8859-1\n' : ''}`;
    stream.push(Buffer.from(`commit refs/heads/${BRANCHES[at]}\n${headers}`, charset));
    data(Buffer.from(`${message}\n`, charset));
    if (from) stream.push(Buffer.from(`from refs/heads/${from}\n`));
    const [attributes, stored] = STYLES[styles[at]];
    const files = { [attributesIn]: `*.txt ${attributes}\n` };
    for (const file of FILES) {
      const text = `${texts[file].join('\n')}\n`;
      files[file] = file.startsWith(attributesIn.replace('.gitattributes', '')) ? stored(text) : text;
    }
    for (const [path, content] of Object.entries(files)) {
      stream.push(Buffer.from(`M 100644 inline ${path}\n`));
      data(Buffer.from(content));
    }
  };
  const start = Object.fromEntries(
    FILES.map((file) => [file, Array.from({ length: 24 }, (_, i) => (i % 2 ? '}' : `${file} ${i % 10}`))]),
  );
  BRANCHES.forEach((branch, at) => commit(at, start, { message: `Start ${branch}` }, BRANCHES[at - 1]));
  BRANCHES.forEach((branch, at) => {
    const texts = { ...start };
    for (const [i, each] of edits[at].entries()) {
      texts[each.file] = applyEdit(texts[each.file], each, `edit ${i} of ${branch}`);
      commit(at, texts, { ...each, message: each.message.replace('Fix', `Fix ${i} of ${branch}`) });
    }
  });
  return Buffer.concat(stream);
}

export function buildDrawn(drawn) {
  const repo = Repo.init();
  repo.feed(historyOf(drawn), 'fast-import', '--quiet');
  const driver = join(repo.write({ '.git/npm-driver': NPM_DRIVER }).path, '.git/npm-driver');
  chmodSync(driver, 0o755);
  const always = [
    ['merge.ours.driver', 'true'],
    ['merge.theirs.driver', 'cp %B %A'],
    ['merge.npm.driver', `'${driver}' %A %O %B %P`],
    ['filter.shout.clean', 'tr a-z A-Z'],
    ['filter.shout.smudge', 'tr A-Z a-z'],
  ];
  const sections = [...always, ...drawn.settings].map(([key, value]) => {
    const [section, ...middle] = key.split('.');
    const name = middle.pop();
    return `[${[section, ...middle.map((part) => `"${part}"`)].join(' ')}]\n${name} = ${JSON.stringify(value)}\n`;
  });
  appendFileSync(join(repo.path, '.git/config'), sections.join(''));
  return checkOutAfresh(repo, drawn.current);
}

/** As a new clone has it: every file is written under the branch's own attributes. */
export function checkOutAfresh(repo, branch) {
  repo.git('read-tree', '--empty');
  repo.git('clean', '-qfdx');
  repo.git('symbolic-ref', 'HEAD', `refs/heads/${branch}`);
  repo.git('reset', '-q', '--hard');
  return repo;
}
