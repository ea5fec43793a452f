import { connect } from '../host';
import type { FromBoard } from './messages';
import type { Group } from './groups';

export interface PageState {
  repository?: string;
  /** Null stands for all branches side by side. */
  branch?: string | null;
  filter: string;
  /** The one group that a count in the summary has chosen. */
  group?: Group | 'all';
  /** Each is a commit and a branch, with a space between. */
  ticked: string[];
  /** The commit of the selected row. */
  selected?: string;
}

export const host = connect<FromBoard, PageState>();
