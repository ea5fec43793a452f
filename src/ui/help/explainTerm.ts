import type { App } from '../app';
import { pickOne, prose } from '../common/pick';
import type { TreeNode } from '../views/tree';
import { GLOSSARY, termFor } from './glossary';

export async function explainTerm(_app: App, given?: string | Partial<TreeNode>): Promise<void> {
  // A finding's id starts with its rule.
  let term = typeof given === 'string' ? given : (given?.id?.split(':')[0] ?? termFor(given?.context ?? ''));
  const all = Object.entries(GLOSSARY).map(([value, description]) => ({ label: value, description, value }));
  for (; ; term = undefined) {
    if (!term || !Object.hasOwn(GLOSSARY, term))
      term = await pickOne('Explain a Git Term', all, 'Search the terms and their explanations');
    await pickOne(
      term,
      [
        ...prose(GLOSSARY[term]!, 'book'),
        { heading: '' },
        { label: 'Another term…', icon: 'search', value: true, active: true },
      ],
      'Press Escape to close',
    );
  }
}
