import type { App } from '../app';
import { pickOne, prose } from '../common/questions';
import type { TreeNode } from '../views/tree';
import { GLOSSARY, termFor } from './glossary';

export async function explainTerm(_app: App, given?: string | Partial<TreeNode>): Promise<void> {
  // A finding's id starts with its rule.
  const wanted = typeof given === 'string' ? given : (given?.id?.split(':')[0] ?? termFor(given?.context ?? ''));
  const all = Object.entries(GLOSSARY).map(([term, meaning]) => ({
    label: term,
    description: meaning,
    value: { term, meaning },
  }));
  const choose = (): Promise<{ term: string; meaning: string }> =>
    pickOne('Explain a Git Term', all, 'Search the terms and their explanations');
  let shown = all.find(({ label }) => label === wanted)?.value ?? (await choose());
  // Escape ends it.
  for (;;) {
    const another = { label: 'Another term…', icon: 'search', value: true, active: true };
    await pickOne(shown.term, [...prose(shown.meaning, 'book'), { heading: '' }, another], 'Press Escape to close');
    shown = await choose();
  }
}
