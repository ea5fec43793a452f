// What the steps of reading a board share.
import type { Git } from '../../git/git';
import type { TimeSlicer } from '../../util/timeSlicer';
import type { BranchStatus, Snapshot } from '../../workflow/snapshot';
import type { ContentReader } from '../presence/content';
import type { MainlineChange } from './changes';
import type { BoardFacts, Column } from './column';
import type { LastRelease } from './lastRelease';
import type { PatchStore } from './patchStore';

export interface BoardSources {
  snapshot: Snapshot;
  git: Git;
  store: PatchStore;
  contents: ContentReader;
  main: BranchStatus;
  /** Oldest first. */
  branches: BranchStatus[];
  releases: Map<string, LastRelease>;
}

export interface Reading extends BoardSources {
  slicer: TimeSlicer;
  /** Newest first. */
  changes: MainlineChange[];
  /** Oldest first. */
  columns: Column[];
  known: BoardFacts;
}
