import { requirePackages } from '../lib/debian.mjs';
import { onPath, works } from '../lib/run.mjs';

const find = () =>
  process.env.CHROMIUM_PATH ?? ['chromium', 'chromium-browser', 'google-chrome'].map(onPath).find(Boolean);

export function requireBrowser() {
  requirePackages('Chromium', ['chromium', 'fonts-dejavu-core'], () => find() && works(find(), ['--version']));
}

export async function launchBrowser() {
  requireBrowser();
  const { chromium } = await import('playwright-core');
  const args = ['--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1', '--disable-gpu', '--disable-quic'];
  return chromium.launch({ executablePath: find(), args });
}
