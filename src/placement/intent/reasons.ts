// Says each signal in words, for "Why?".
import { required } from '../../util/required';

const SHAPES: Record<string, (detail: string) => string> = {
  changelog: (path) => `It adds an entry to ${path} that is not worded as a fix.`,
  'changelog-fix': (path) => `It lists itself as a fix in ${path}.`,
  'news-fix': (path) => `Its entry in ${path} is of the fix kind.`,
  'news-feature': (path) => `Its entry in ${path} is of the feature kind.`,
  'no-source': () => 'It changes only docs, tests or build files.',
  'docs-with-source': (path) => `It changes documentation (${path}) along with the code.`,
  'test-with-source': (path) => `It comes with a test (${path}).`,
  'new-file': (path) => `It adds a source file, ${path}.`,
  'many-files': (files) => `It changes ${files} source files.`,
  'one-file': () => 'It changes a single source file.',
  grows: (lines) => `It makes the code ${lines} lines longer.`,
  shrinks: (lines) => `It makes the code ${lines} lines shorter.`,
  tiny: () => 'It changes only a few lines of code.',
  rewrites: (lines) => `It rewrites ${lines} lines.`,
  'new-name': (name) => `It adds a public name, ${name}.`,
  'new-names': () => 'It adds several public names.',
  'new-parameter': (name) => `It gives ${name} a new parameter.`,
  deprecates: () => 'It deprecates something.',
  'new-option': () => 'It adds an option.',
  small: () => 'It is a small change.',
  'only-adds': () => 'It only adds code.',
  'in-place': () => 'It changes only a few lines of code.',
  'only-comments': () => 'It changes only comments in the code.',
  'guards-empty': () => 'It guards against a missing value.',
  'handles-error': () => 'It adds error handling or clean-up.',
  compatibility: () => 'It adds a check for a version or a type.',
  'new-field': () => 'It adds a field or a constant.',
  'docs-grow': () => 'It documents something new.',
  'test-rewritten': () => 'It rewrites existing tests.',
  'test-cites-fault': () => 'Its test describes a fault.',
  'new-check': () => 'It adds a check to existing code.',
  condition: () => 'It changes a condition.',
};

const MESSAGES: Record<string, (detail: string) => string> = {
  reported: (trailer) => `The message has a ${trailer} line.`,
  'cites-commit': () => 'The message cites an earlier commit.',
  fault: () => 'The message explains a fault at length.',
  'no-fault': () => 'The message is long and names no fault.',
};

export function describeSignal(signal: string, detail: string): string {
  const [group = '', name = ''] = signal.split(':');
  if (group === 'shape') return required(SHAPES[name.replace(/-\d+$/, '')], `the text for ${signal}`)(detail);
  if (group === 'message') return required(MESSAGES[name], `the text for ${signal}`)(detail);
  const place = ['first', 'subject', 'body'].includes(group) ? group : name;
  return `The ${place.startsWith('body') ? 'message' : 'subject'} says “${detail}”.`;
}
