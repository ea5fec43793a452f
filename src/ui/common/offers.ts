// Which commands the palette and "More…" offer, and when. `npm run generate` writes the palette into package.json.

/** What the "when" clauses in package.json can test, each after "branchwise.". */
export const CONTEXT_KEYS = [
  'state',
  'ready',
  'inDemo',
  'hasDismissed',
  'hasFindings',
  'hasFork',
  'hasHook',
  'hasJournal',
  'hasLocalTopics',
  'hasOlder',
  'hasPolicy',
  'hasRemote',
  'hasTesting',
  'hasTopics',
  'hasUnpushed',
  'hasVendor',
  'hidesTopics',
  'showsTopics',
  'isShallow',
  'mergesUp',
  'takesBackports',
  'warning',
  'misplaced',
  'misplacedIn',
  'bisecting',
  'operation',
  'conflicts',
  'stopped',
  'resolving',
  'canContinue',
  'canSkip',
  'proposalShown',
] as const;

export type ContextKey = (typeof CONTEXT_KEYS)[number];
export type Condition = ContextKey | `!${ContextKey}`;

export const GROUPS = [
  'conflicts',
  'fixes and merges',
  'topics',
  'sharing',
  'maintaining',
  'finding',
  'setting up',
  'help',
] as const;

type MoreGroup = (typeof GROUPS)[number];

export interface CommandOffer {
  /** Its heading under "More…". Without one, it is not listed there. */
  group?: MoreGroup;
  /** It applies while all of these hold. */
  when: Condition[];
  /** While these hold too, it is in the palette and not under "More…". */
  inPalette?: Condition[];
}

/** No plan can start while another operation has stopped, so the palette is then left to that one. */
const daily = (group: MoreGroup, ...when: Condition[]): CommandOffer => ({
  group,
  when: ['ready', ...when],
  inPalette: ['!stopped'],
});
const rare = (group: MoreGroup, ...when: Condition[]): CommandOffer => ({ group, when: ['ready', ...when] });
const urgent = (...when: Condition[]): CommandOffer => ({ when, inPalette: [] });
/** It needs a row or a button to act on. */
const onItem: CommandOffer = { when: [] };

export const OFFERS = {
  continue: urgent('canContinue'),
  skip: urgent('canSkip'),
  abort: urgent('stopped'),
  openConflict: urgent('conflicts'),
  openMergeEditor: urgent('conflicts'),
  whyConflict: urgent('conflicts'),
  compareStages: urgent('conflicts'),
  acceptCurrent: urgent('conflicts'),
  acceptIncoming: urgent('conflicts'),
  keepBoth: urgent('conflicts'),
  markResolved: urgent('conflicts'),
  restoreConflict: urgent('conflicts'),
  showProposal: urgent('conflicts', '!proposalShown'),
  acceptProposals: urgent('conflicts'),
  nextProposal: urgent('conflicts', 'proposalShown'),
  acceptProposal: { group: 'conflicts', when: ['conflicts'], inPalette: ['proposalShown'] },
  editProposal: rare('conflicts', 'conflicts'),
  rejectProposal: rare('conflicts', 'conflicts'),
  keepNewer: rare('conflicts', 'conflicts', 'mergesUp'),
  takeStage: rare('conflicts', 'conflicts'),
  openStage: rare('conflicts', 'conflicts'),
  showCombinedDiff: rare('conflicts', 'conflicts'),

  why: daily('fixes and merges', 'hasOlder'),
  moveFix: daily('fixes and merges', 'misplaced'),
  mergeUp: daily('fixes and merges', 'mergesUp'),
  pickDown: daily('fixes and merges', 'hasOlder'),
  showBackports: daily('fixes and merges', 'takesBackports'),
  undo: daily('fixes and merges', 'hasJournal'),
  notAFix: rare('fixes and merges', 'warning'),
  moveLastCommit: rare('fixes and merges', 'hasOlder'),
  commitOnOlder: rare('fixes and merges', 'hasOlder'),
  recordAsMerged: rare('fixes and merges', 'mergesUp'),
  declineBackport: onItem,

  startTopic: daily('topics'),
  mergeTopic: { group: 'topics', when: ['ready', 'hasTopics'], inPalette: ['showsTopics', '!stopped'] },
  switchTopic: rare('topics', 'hasTopics'),
  moveTopic: rare('topics', 'hasOlder', 'hasLocalTopics'),
  updateTopic: rare('topics', 'hasLocalTopics'),
  deleteGraduated: rare('topics', 'hasTopics'),
  showRemoteTopics: rare('topics', 'hidesTopics'),
  hideRemoteTopics: onItem,

  push: daily('sharing', 'hasRemote'),
  openRequest: {
    group: 'sharing',
    when: ['ready', 'hasTopics', 'hasRemote'],
    inPalette: ['hasLocalTopics', '!stopped'],
  },
  syncFork: daily('sharing', 'hasFork'),
  addToTopic: rare('sharing', 'hasLocalTopics', 'hasRemote'),
  requestUnpushed: rare('sharing', 'hasUnpushed'),
  catchUp: rare('sharing', 'hasUnpushed'),
  resolveDiverged: rare('sharing', 'hasFork'),
  requestPull: rare('sharing', 'hasTopics', 'hasRemote'),
  mergeFromUrl: rare('sharing'),
  exportPatches: rare('sharing', 'hasTopics'),
  applyPatches: rare('sharing'),

  release: daily('maintaining'),
  showFlowMap: rare('maintaining'),
  buildThrowaway: rare('maintaining', 'hasTopics'),
  revertTopic: rare('maintaining', 'hasTopics', 'hasTesting'),
  showReport: rare('maintaining', 'hasTopics'),
  restoreFindings: rare('maintaining', 'hasDismissed'),
  importSource: rare('maintaining'),
  showVendorChanges: rare('maintaining', 'hasVendor'),
  mendFinding: onItem,
  dismissFinding: onItem,

  whereIsCommit: daily('finding'),
  recover: urgent('ready'),
  compareWithOriginal: rare('finding', 'hasOlder'),
  bisect: { group: 'finding', when: ['ready'], inPalette: ['bisecting', '!stopped'] },
  openCommit: onItem,

  configure: { group: 'setting up', when: ['ready'], inPalette: ['!hasOlder', '!stopped'] },
  fetchWholeHistory: { group: 'setting up', when: ['isShallow'], inPalette: ['!hasOlder', '!stopped'] },
  openPolicy: rare('setting up', 'hasPolicy'),
  connectForge: rare('setting up', 'hasRemote'),
  installHook: rare('setting up', 'hasOlder'),
  uninstallHook: rare('setting up', 'hasHook'),
  confirmLayout: onItem,
  correctLayout: onItem,

  createDemo: { group: 'help', when: [], inPalette: ['!hasOlder', '!stopped'] },
  explainTerm: { group: 'help', when: [] },
  refresh: rare('help'),
  showLog: { group: 'help', when: [], inPalette: ['!ready'] },
  reportProblem: { group: 'help', when: [], inPalette: ['!ready'] },
  more: urgent(),
  showMore: onItem,
} satisfies Record<string, CommandOffer>;

export type CommandId = keyof typeof OFFERS;

/** Where a command is found while `isSet` holds for the keys that are set. */
export function placeOf(
  { group, when, inPalette }: CommandOffer,
  isSet: (key: ContextKey) => boolean,
): 'palette' | 'more' | undefined {
  const holds = (condition: Condition): boolean =>
    isSet(condition.replace('!', '') as ContextKey) !== condition.startsWith('!');
  if (!when.every(holds)) return undefined;
  return inPalette?.every(holds) ? 'palette' : group && 'more';
}
