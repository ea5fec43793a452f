import type { Step } from '../../plan/plan';
import type { StepKind } from '../operation';
import { am } from './am';
import { check } from './check';
import { cherryPick } from './cherryPick';
import { commit } from './commit';
import { draft } from './draft';
import { files } from './files';
import { learn } from './learn';
import { merge } from './merge';
import { push } from './push';
import { rebase } from './rebase';
import { ref } from './ref';
import { request } from './request';
import { revert } from './revert';
import { run } from './run';
import { switchBranch } from './switch';
import { track } from './track';

const KINDS: { [Kind in Step['kind']]: StepKind<Extract<Step, { kind: Kind }>> } = {
  merge,
  'cherry-pick': cherryPick,
  commit,
  revert,
  rebase,
  am,
  ref,
  switch: switchBranch,
  files,
  run,
  push,
  request,
  draft,
  learn,
  track,
  check,
};

export const kindOf = (step: Step): StepKind<Step> => KINDS[step.kind];
