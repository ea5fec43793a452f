// A made-up project on the eve of a patch release, for the picture of the backport board.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { run } from './run.mjs';

const FILES = ['cart', 'checkout', 'invoice', 'search', 'shipping', 'stock', 'tax', 'webhooks'];
const PATHS = [...FILES.flatMap((name) => [`src/${name}.js`, `test/${name}.test.js`]), 'docs/guide.md'];
const DAY = 86_400;

/** Each has a subject, a file and a line, and may have a body, the line's new text, and `picked`. */
const RELEASED = [
  ['fix(tax): round each line before the total', 'tax', 5, { picked: true }],
  ['fix(search): ignore accents in product names', 'search', 5],
  ['feat(cart): save a cart for later', 'cart', 50],
];
const SINCE = [
  ['refactor(shipping): look rates up by zone', 'shipping', 10, { text: 'export function rateForZone() {}' }],
  ['feat(invoice): add a field for the order number', 'invoice', 21],
  ['fix(stock): release a reservation when payment fails', 'stock', 5, { picked: true }],
  ['docs: explain how refunds are booked', 'docs/guide.md', 5],
  ['fix(shipping): charge the island rate for parcels over 20 kg', 'shipping', 30, { text: 'rateForZone(islands);' }],
  ['fix(invoice): keep the numbering gapless after a failed export', 'invoice', 20],
  ['feat(search): suggest categories while typing', 'search', 30],
  ['fix(webhooks): do not retry after a 410 response', 'webhooks', 5],
  ['fix(cart): keep the coupon when the last item is replaced', 'cart', 5],
  ['feat(checkout): offer payment by invoice', 'checkout', 40],
  ['fix(tax): do not round a reverse-charge line', 'tax', 20, { body: 'Follow-up to #412.' }],
  [
    'fix(checkout): avoid a double charge when Pay is clicked twice',
    'checkout',
    5,
    {
      body: 'The second request arrived before the order was locked, and\ncreated its own payment. Take the lock first.',
    },
  ],
];

export function releaseHistory(folder) {
  let [time, number] = [Math.floor(Date.now() / 1000) - 45 * DAY, 405];
  const git = (...args) => {
    const date = `${(time += 60)} +0000`;
    const identity = ['-c', 'user.name=Corner Shop', '-c', 'user.email=shop@example.com'];
    const env = { ...process.env, GIT_AUTHOR_DATE: date, GIT_COMMITTER_DATE: date };
    run('git', [...identity, ...args], { cwd: folder, stdio: 'ignore', env });
  };
  const onBranch = (...args) => {
    git('switch', 'release/2.4');
    git(...args);
    git('switch', 'main');
  };
  const change = ([subject, name, line, { body = '', text = `step(${line}, 'changed');`, picked } = {}]) => {
    for (const path of name.includes('/') ? [name] : [`src/${name}.js`, `test/${name}.test.js`]) {
      const lines = readFileSync(join(folder, path), 'utf8').split('\n');
      const written = path.startsWith('test/') ? `check(${line});` : text;
      writeFileSync(
        join(folder, path),
        lines.with(path.startsWith('test/') ? 60 + (number % 23) * 3 : line, written).join('\n'),
      );
    }
    time += 2 * DAY;
    git('commit', '-am', `${subject} (#${(number += 7)})\n\n${body}`);
    if (picked) onBranch('cherry-pick', '-x', 'main');
  };
  for (const path of PATHS) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), Array.from({ length: 130 }, (_, i) => `step(${i});\n`).join(''));
  }
  git('init', '-b', 'main');
  git('config', 'branchwise.flow', 'backport');
  git('remote', 'add', 'origin', 'https://git.example.com/acme/corner-shop.git');
  git('add', '--all');
  git('commit', '-m', 'Release 2.4.0');
  git('tag', 'v2.4.0');
  git('branch', 'release/2.4');
  RELEASED.forEach(change);
  onBranch('commit', '--allow-empty', '-m', 'Release 2.4.1');
  git('tag', 'v2.4.1', 'release/2.4');
  SINCE.forEach(change);
  git('fetch', '.', 'refs/heads/*:refs/remotes/origin/*');
  return folder;
}
