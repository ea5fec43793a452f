// Whatever two sides do, a sure proposal has what both did, in the same blocks, and nothing else.
import assert from 'node:assert/strict';
import { diffArrays } from 'diff';
import fc from 'fast-check';
import { verifyText } from '../../../src/conflicts/verifier/textFile';
import { drawing, inTurn } from '../../support/core';
import { faultOf, LANGUAGES, threeVersions, written } from '../../support/nested';
import { mergingUp, proposed } from '../../support/proposals';

const WORDS = ['alpha', 'bravo', 'charlie', 'delta', 'echo', 'foxtrot', 'golf', 'hotel'];
const edit = fc.record({ side: fc.constantFrom('target', 'change', 'neither'), removes: fc.boolean() });

describe('a proposal for edits of different lines', () => {
  it('makes them all', async () => {
    const property = fc.asyncProperty(fc.array(edit, { minLength: 6, maxLength: 6 }), async (drawn) => {
      // The first two always touch, so that git stops.
      const edits = [{ side: 'target', removes: false }, { side: 'change', removes: false }, ...drawn];
      const version = (...sides) =>
        WORDS.flatMap((word, i) => {
          const isEdited = sides.includes(edits[i].side);
          return isEdited && edits[i].removes ? [] : `${word}(${word}_in, ${word}_out${isEdited ? ', 1' : ''});`;
        });
      const { lines } = await proposed(
        'a.c',
        { base: version(), target: version('target'), change: version('change') },
        mergingUp,
      );
      assert.deepEqual(lines, version('target', 'change'));
    });
    await fc.assert(property, drawing());
  });
});

/** The change's edits, put where the target has the base's line of that number, or some lines off. */
function patched({ base, target, change }, shift) {
  const lines = target.split('\n');
  let at = shift;
  for (const { added, removed, value } of diffArrays<string>(base.split('\n'), change.split('\n'))) {
    if (removed) lines.splice(Math.max(0, at), value.length);
    else if (added) lines.splice(Math.max(0, at), 0, ...value);
    if (!removed) at += value.length;
  }
  return lines.join('\n');
}

describe('files with repeated lines and nested blocks', () => {
  const inLanguage = (versions, language) => ({
    base: written(versions.base, language),
    target: written(versions.target, language),
    change: written(versions.change, language),
  });

  it('pass the verifier only where nothing is lost, and the result is well formed', async () => {
    const next = inTurn(LANGUAGES);
    const seen = { passed: 0, faulty: 0 };
    const property = fc.asyncProperty(threeVersions, async (versions) => {
      const [path, language] = next();
      const texts = inLanguage(versions, language);
      const [base, target, changed] = Object.values(texts).map((text) => Buffer.from(text));
      const results = [texts.target, texts.change, ...[-2, -1, 0, 1, 2].map((shift) => patched(texts, shift))];
      for (const result of new Set(results)) {
        const bytes = { base, target, changed, result: Buffer.from(result) };
        const doubt = await verifyText(bytes, { path, branch: '1.0', isUpwards: false });
        const fault = faultOf({ ...texts, result }, language);
        assert.ok(doubt || !fault, `${fault}\n${Object.values({ ...texts, result }).join('-----\n')}`);
        if (!doubt) seen.passed++;
        if (fault) seen.faulty++;
      }
    });
    await fc.assert(property, drawing(300));
    assert.ok(seen.passed > 50 && seen.faulty > 500, JSON.stringify(seen));
  });

  it('get a sure proposal only on the same terms', async () => {
    const next = inTurn(LANGUAGES);
    let sure = 0;
    const property = fc.asyncProperty(threeVersions, async (versions) => {
      const [path, language] = next();
      const texts = inLanguage(versions, language);
      fc.pre(new Set(Object.values(texts)).size === 3);
      const proposal = await proposed(path, texts).catch(({ message }) =>
        assert.match(message, /no conflict|already|nothing/),
      );
      if (!proposal || !proposal.isSure) return;
      sure++;
      const result = proposal.texts[path];
      assert.equal(
        faultOf({ ...texts, result }, language),
        undefined,
        Object.values({ ...texts, result }).join('-----\n'),
      );
    });
    await fc.assert(property, drawing(40));
    assert.ok(sure > 0, 'None was sure.');
  });
});
