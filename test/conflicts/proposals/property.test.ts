// Whatever two sides do to different lines, a proposal has what both did and nothing else.
import assert from 'node:assert/strict';
import fc from 'fast-check';
import { drawing } from '../../support/core';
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
