import { shortOid, shortRef } from '../../git/refs';
import type { Step } from '../plan/plan';
import { filesStep, pushStep, refStep, switchStep, trackStep } from '../plan/steps';
import type { Effect } from './entry';

/** The step that takes one effect back. */
export function reverse(effect: Effect): Step {
  switch (effect.kind) {
    case 'ref': {
      const { ref, from, to, config, soft, base } = effect;
      const name = shortRef(ref);
      const sentence = !from
        ? `Delete ${name}`
        : `${to ? `Move ${name} back to` : `Restore ${name} at`} ${shortOid(from)}`;
      return refStep(base ? `${sentence}, with your change staged again` : sentence, ref, from, {
        config,
        soft,
        files: base,
      });
    }
    case 'switch':
      return switchStep(effect.worktree, effect.from);
    case 'files': {
      const sentence = effect.indexOnly ? 'Put the index back' : 'Put your change back in the work tree';
      const { worktree, from, to, indexOnly, intentToAdd } = effect;
      return filesStep(sentence, worktree, to, from, { indexOnly, intentToAdd });
    }
    case 'track':
      return trackStep(effect.name, effect.from);
    case 'push': {
      const { remote, ref, from, to } = effect;
      const sentence = from
        ? `Push ${shortRef(ref)} on ${remote} back to ${shortOid(from)}`
        : `Delete ${shortRef(ref)} on ${remote}`;
      return pushStep(sentence, remote, [{ ref, to: from, lease: to }]);
    }
  }
}
