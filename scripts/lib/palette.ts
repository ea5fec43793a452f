// The palette's menu in package.json.
import { OFFERS, type CommandOffer } from '../../src/ui/common/offers';

function clauseOf({ when, inPalette }: CommandOffer) {
  if (!inPalette) return 'false';
  return [...when, ...inPalette].map((condition) => condition.replace(/^!?/, '$&branchwise.')).join(' && ') || 'true';
}

export const commandPalette = Object.entries(OFFERS).map(([name, offer]) => ({
  command: `branchwise.${name}`,
  when: clauseOf(offer),
}));
