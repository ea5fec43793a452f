// What the flow map's page and the extension say to each other.

export interface Chip {
  name: string;
  /** Shown beside the name. */
  mark: string;
  label: string;
  current: boolean;
  reverted: boolean;
}

export interface Lane {
  name: string;
  detail: string;
  role: string;
  current: boolean;
  topics: Chip[];
}

export interface Arrow {
  from: string;
  to: string;
  /** It stands for backports, and not for a merge. */
  down: boolean;
  /** Missing while it is being counted. */
  waiting?: number;
}

export interface FlowModel {
  repository: string;
  summary: string;
  /** Oldest first. */
  lanes: Lane[];
  arrows: Arrow[];
  unmerged: Chip[];
}

export type FromFlowMap =
  { kind: 'ready' } | { kind: 'arrow'; from: string; to: string } | { kind: 'topic'; name: string };
