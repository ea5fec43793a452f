// A change's entry comes alone, and goes under the heading that is open on the target.
import assert from 'node:assert/strict';
import { backporting, proposalIn, proposed, text } from '../../support/proposals';

describe('a proposal for a changelog', () => {
  const OLD = ['', '## 1.0.0 - 2026-01-01', '', '- First release.'];

  it('has this entry alone, under the open heading', async () => {
    const { lines, isSure } = await proposed('CHANGELOG.md', {
      target: ['## Unreleased', '', '- Fix the exit code.', ...OLD],
      base: ['## Unreleased', '', '- Add themes.', ...OLD],
      change: ['## Unreleased', '', '- Fix the sign.', '- Add themes.', ...OLD],
    });
    assert.deepEqual([lines, isSure], [['## Unreleased', '', '- Fix the sign.', '- Fix the exit code.', ...OLD], true]);
  });

  it('brings the entry’s group where the target has none', async () => {
    const base = ['## Unreleased', '', '### Added', '', '- Themes.', '', '### Fixed', '', '- The themes.'];
    const { lines } = await proposed('CHANGELOG.md', {
      target: ['## 1.0.1 (unreleased)', ...OLD],
      base: [...base, ...OLD],
      change: [...base, '- The sign.', ...OLD],
    });
    assert.deepEqual(lines, ['## 1.0.1 (unreleased)', '', '### Fixed', '', '- The sign.', ...OLD]);
  });

  it('never adds to a release that is out', async () => {
    const { lines, isSure } = await proposed('CHANGELOG.md', {
      target: OLD.slice(1),
      base: ['## Unreleased', '', '- Add themes.', ...OLD],
      change: ['## Unreleased', '', '- Fix the sign.', '- Add themes.', ...OLD],
    });
    assert.deepEqual([lines, isSure], [['- Fix the sign.', ...OLD], false]);
  });

  it('goes to the target’s own file, where each version has one', async () => {
    const newer = ['# Changes in 2.0', '', '## 2.0.0 - YYYY-MM-DD', '', '- Add themes.', '- Add a dark mode.'];
    const own = ['# Changes', '', '## 1.0.1 - YYYY-MM-DD', '', '- Fix the exit code.'];
    const { texts } = await proposalIn(
      backporting({
        target: { 'ChangeLog-1.0.md': text(...own, ...OLD) },
        base: { 'ChangeLog-1.0.md': null, 'ChangeLog-2.0.md': text(...newer.slice(2)) },
        change: { 'ChangeLog-2.0.md': text(...newer.slice(2), '- Fix the sign.') },
      }),
    );
    assert.deepEqual(texts, { 'ChangeLog-2.0.md': null, 'ChangeLog-1.0.md': text(...own, '- Fix the sign.', ...OLD) });
  });
});
