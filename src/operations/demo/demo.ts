import { existsSync, mkdirSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { badInput, refusal } from '../../git/errors';
import { Git, type GitOptions } from '../../git/git';
import { openRepository } from '../../git/repository';
import { DAY, MINUTE, nowInSeconds } from '../../util/time';
import { SnapshotReader } from '../../workflow/snapshotReader';
import { Runner } from '../engine/runner';
import { planMergeTopic } from '../topics/mergeTopic';
import { cart, README, receipt, shipping, stub, tax } from './files';

/** The demo must not depend on the user's identity, keys or hooks. */
const CONFIG = {
  'user.name': 'Demo',
  'user.email': 'demo@example.com',
  'commit.gpgSign': 'false',
  'tag.gpgSign': 'false',
  'core.hooksPath': '.git/hooks',
  'merge.ff': 'true',
};

/** Creates a small repository with something to show in every view. */
export async function createDemo(folder: string, options: GitOptions = {}): Promise<void> {
  if (existsSync(folder) && !statSync(folder).isDirectory())
    throw badInput(`${folder} is a file.`, 'Choose an empty folder.');
  if (existsSync(folder) && readdirSync(folder).length)
    throw refusal(`${folder} is not empty.`, 'Choose an empty folder.');
  mkdirSync(folder, { recursive: true });
  let time = 0;
  const daysAgo = (days: number): void => {
    time = Math.floor(nowInSeconds()) - days * DAY;
  };
  const git = async (...args: string[]): Promise<void> => {
    time += MINUTE;
    const date = `${time} +0000`;
    await new Git(folder, options).run(args, { plain: true, env: { GIT_AUTHOR_DATE: date, GIT_COMMITTER_DATE: date } });
  };
  const stage = async (files: Record<string, string>): Promise<void> => {
    for (const [path, text] of Object.entries(files)) {
      mkdirSync(dirname(join(folder, path)), { recursive: true });
      writeFileSync(join(folder, path), text);
    }
    await git('add', '--all');
  };
  const commit = async (message: string, files: Record<string, string>): Promise<void> => {
    await stage(files);
    await git('commit', '-m', message);
  };
  const topic = async (name: string, base: string, message: string, files: Record<string, string>): Promise<void> => {
    await git('switch', '--no-track', '-c', name, base);
    await commit(message, files);
  };
  const merge = async (name: string, into: string): Promise<void> => {
    await git('switch', into);
    await git('merge', '--no-ff', name);
  };

  daysAgo(600);
  await git('init', '--initial-branch=master');
  for (const entry of Object.entries(CONFIG)) await git('config', ...entry);
  await commit('Open the shop', { 'README.md': README, 'src/tax.js': tax(), 'src/receipt.js': receipt() });
  await git('tag', '-a', '-m', 'Corner Shop 0.9', 'v0.9');
  await git('branch', 'maint-0.9');
  daysAgo(90);
  await commit('Add the cart and shipping', { 'src/cart.js': cart(), 'src/shipping.js': shipping() });
  await git('tag', '-a', '-m', 'Corner Shop 1.0', 'v1.0');
  await git('branch', 'maint');

  daysAgo(40);
  await topic('wish-list', 'master', 'Add a wish list', { 'src/wishList.js': stub('wishList') });
  await merge('wish-list', 'master');
  for (const name of ['next', 'seen']) await git('branch', name);
  for (const remote of ['upstream', 'origin']) {
    await git('init', '--bare', '--initial-branch=master', `.git/demo/${remote}.git`);
    await git('remote', 'add', remote, join(folder, `.git/demo/${remote}.git`));
    await git('push', remote, '--tags', 'master', 'maint', 'next');
  }

  daysAgo(20);
  await topic('fix-rounding', 'maint', 'Fix rounding of taxed prices', { 'src/tax.js': tax(true) });
  await merge('fix-rounding', 'maint');
  await git('push', 'upstream', 'maint');
  await topic('heavy-parcels', 'master', 'Charge more for heavy parcels', {
    'src/shipping.js': shipping('return order.weight > 10 ? 9.9 : 4.9;'),
  });
  await merge('heavy-parcels', 'next');
  daysAgo(12);
  await topic('coupons', 'master', 'Add coupons', { 'src/coupons.js': stub('coupons') });
  await commit('Add expiry dates to coupons', { 'src/expiry.js': stub('expiry') });
  await merge('coupons', 'next');
  await git('switch', 'coupons');
  await commit('Add a coupon report', { 'src/report.js': stub('report') });
  await topic('pop-ups', 'master', 'Add pop-up offers', { 'src/popUps.js': stub('popUps') });
  await merge('pop-ups', 'next');
  await git('revert', '--no-edit', '--no-reference', '-m', '1', 'HEAD');

  daysAgo(3);
  await topic('free-shipping', 'master', 'Add free shipping for large orders', {
    'src/shipping.js': shipping('return order.total >= 50 ? 0 : 4.9;'),
  });
  await topic('fix-receipt', 'master', 'Fix receipts broken by a line break in a name', {
    'src/receipt.js': receipt(true),
  });
  // This one is for the audit to find. As the user's own commit, it would take the status bar from the staged fix.
  await git('reflog', 'delete', 'HEAD@{0}');
  await topic('gift-cards', 'master', 'Add gift cards', { 'src/giftCards.js': stub('giftCards') });
  await git('config', 'branch.gift-cards.description', 'Sell gift cards and accept them at the till.');
  await topic('loyalty-points', 'master', 'Add loyalty points', { 'src/points.js': stub('points') });
  await git('push', 'upstream', 'loyalty-points');
  await git('switch', 'master');
  await git('branch', '-D', 'loyalty-points');
  await git('config', 'branchwise.flow', 'merge-up');
  // It is a fork, but the walkthrough has its user merge and resolve as the maintainer.
  await git('config', 'branchwise.delivery', 'direct');
  await stage({ 'src/cart.js': cart(true) });

  const repository = await openRepository(folder, options);
  await new Runner(repository).start(
    await planMergeTopic(await new SnapshotReader(repository).read(), 'gift-cards', 'seen'),
  );
}
