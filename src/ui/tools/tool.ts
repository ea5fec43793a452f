import type { OpenRepository } from '../repositories/openRepository';
import type { Input } from './input';

export interface ToolCall {
  repo: OpenRepository;
  input: Input;
  signal: AbortSignal;
}

/** What the user is asked before a tool changes anything. Both are plain text. */
export interface Consent {
  title: string;
  plan: string;
}

/** Its name, its description and its input's schema are in package.json. */
export interface Tool {
  /** For the chat, while it runs. */
  doing: string;
  /** The fields of its result that `offset` moves through. */
  paged?: string[];
  /** Throws where `run` would refuse. */
  consent?(call: ToolCall): Promise<Consent>;
  run(call: ToolCall): Promise<object>;
}
