// What `--json` prints, and what the editor's tools return. `npm run generate` makes schema/output.json from this file.
// A later release may add fields and values. It changes none.

/** A full object id. */
type Oid = string;

/** A command that can follow. */
export interface NextJson {
  /** The arguments of `git branchwise`. A word in capitals stands for a value to fill in. */
  args: string[];
  does: string;
}

export interface FailureJson {
  /** Stays the same across releases, unlike the message. */
  code:
    | 'bad-input'
    | 'busy'
    | 'cancelled'
    | 'forge-failed'
    | 'git-failed'
    | 'hook-refused'
    | 'internal'
    | 'no-git'
    | 'no-repository'
    | 'not-downloaded'
    | 'nothing-to-do'
    | 'old-git'
    | 'push-refused'
    | 'refused'
    | 'shallow';
  message: string;
  hint: string;
  /** What git or a hook printed. */
  output: string;
}

/** From any command that fails. */
export interface ErrorJson {
  status: 'error';
  error: FailureJson;
  next: NextJson[];
}

export interface ProposalJson {
  sure: boolean;
  why: string;
  /** For one that is not sure: the thing to check, with which `why` ends. */
  check: string | null;
  /** The blob for each path that it changes. Null means no file. */
  files: Record<string, Oid | null>;
}

export interface StageJson {
  oid: Oid;
  mode: string;
  label: string;
}

export interface ConflictJson {
  path: string;
  kind: string;
  /** The file holds a resolution that rerere replayed. */
  rerere: boolean;
  /** 1 is the base, 2 the side being built on, and 3 the side coming in. A side without the file has none. */
  stages: { 1?: StageJson; 2?: StageJson; 3?: StageJson };
  proposal: ProposalJson | null;
  /** A proposal that leaves some markers in the file. */
  partial: ProposalJson | null;
}

export interface CommitJson {
  commit: Oid;
  subject: string;
}

/** Why an operation waits. */
export interface StopJson {
  /**
   * `needs-room`: there are uncommitted changes, so a place for the conflict has to be chosen. `unintended`: the commit
   * would have a rejected proposal, or lack edits that were made in the merge that it replaces.
   */
  reason: 'conflict' | 'needs-room' | 'unstaged' | 'markers' | 'unintended' | 'check' | 'failed' | 'paused';
  message: string;
  /** The folder in which to resolve, look or test. */
  worktree: string;
  /** The user's uncommitted changes are set aside, and come back at the end. */
  setAside: boolean;
  /** The commit that is being picked or merged. */
  incoming: CommitJson | null;
  conflicts: ConflictJson[];
  /** The check has failed. */
  hasFailed?: boolean;
  /** The hook that refused. */
  hook?: string;
  /** The message that it refused. */
  commitMessage?: string;
  /** What git or the hook printed. */
  output?: string;
  isPushRefused?: boolean;
  /** Others have added to the branch that is to be pushed. */
  isBehind?: boolean;
  /** The files that are unstaged, new or unintended. */
  paths?: string[];
  markers?: { path: string; line: number }[];
}

export interface StepJson {
  sentence: string;
  /** It follows a conflict, or a merge driver that was not run. */
  guess: boolean;
  conflicts: {
    path: string;
    usual: 'keep-newer' | null;
    evidence: string | null;
    proposal: ProposalJson | null;
    partial: ProposalJson | null;
  }[];
  /** What a cherry-pick uses and its branch does not have. */
  lacks: { what: string; addedBy: Oid | null }[];
  /** What else its result has wrong, each with the commit that explains it. --move-entries mends an `entry`. */
  breaks: { what: string; see: Oid | null; entry: boolean }[];
  /** The earlier commits that help, oldest first. */
  needs: Oid[];
  /** The conflicts that the policy settles. */
  settled: string[];
  /** For each path, the lines that keeping the newer side leaves out. */
  dropped: Record<string, string[]>;
  /** The files that go through a merge driver, and whether its result is known. */
  drivers: { path: string; sure: boolean; note: string }[];
}

export interface RequestJson {
  head: string;
  base: string;
  title: string;
  body: string;
  /** Set where the forge is known to have it. `url` is then its page, and otherwise the page that starts it. */
  number: number | null;
  url: string | null;
  /** The part of the text that the address has no room for. */
  rest: string | null;
  /** It was open before. Without a connection, that is a guess from the server having the branch. */
  update: boolean;
}

/** From merge-up, pick-down, sync-fork and undo, when nothing was run. */
export interface PlanJson {
  status: 'planned' | 'nothing-to-do' | 'declined';
  title: string;
  notes: string[];
  steps: StepJson[];
  /** The unusual merges that are not made. */
  leftOut: { from: string; into: string }[];
  /** The later commits that correct a picked one, and that its branch would lack. */
  corrections: { branch: string; commit: Oid; of: Oid }[];
  /** The facts, when the plan needs --anyway. */
  confirmation: string | null;
  requests: RequestJson[];
  /** Only from `release`: the commit that gets the tag, with the blob of each file that it changes. */
  versionCommit?: { subject: string; files: Record<string, Oid> } | null;
  /** Only from `release`: the draft, for --notes. */
  releaseNotes?: string;
}

/** From those commands when they have run, and from continue, skip and abort. */
export interface RunJson {
  /** `done-in-part` has skipped steps, or has left out commits or lines that `notes` names. */
  status: 'done' | 'done-in-part' | 'stopped' | 'aborted';
  /** Null for a merge, cherry-pick or rebase that git itself started. */
  id: string | null;
  title: string;
  notes: string[];
  steps: { sentence: string; state: 'done' | 'skipped' | 'stopped' | 'waiting' | 'taken-back' }[];
  /** The local refs that it has moved. Null stands for a ref that does not exist. */
  changed: { ref: string; from: Oid | null; to: Oid | null }[];
  pushed: { remote: string; ref: string }[];
  /** Filled once it is done. */
  requests: RequestJson[];
  leftOut: { from: string; into: string }[];
  stop: StopJson | null;
  /** Set where it ends with exit code 2: for some stops, and for a pull request that could not be opened. */
  error: FailureJson | null;
  next: NextJson[];
}

/** From resolve. */
export interface ResolveJson {
  worktree: string;
  /** The paths whose proposals --accept has taken. */
  accepted: string[];
  /** The open ones, or those of them that were named. */
  conflicts: ConflictJson[];
  next: NextJson[];
}

export interface TargetJson {
  branch: string;
  /** With --labelled: the number of the request whose label names the branch. */
  original?: number;
  /** Only `done`, `planned`, `nothing-to-do` and `declined` need nobody's attention. */
  status: 'done' | 'planned' | 'nothing-to-do' | 'declined' | 'conflict' | 'check-failed' | 'failed';
  message: string;
  /** What stopped it, before it was taken back. */
  conflicts: ConflictJson[];
  requests: RequestJson[];
  error: FailureJson | null;
}

/** From pick-down with --keep-going or --labelled. */
export interface TargetsJson {
  targets: TargetJson[];
}

export interface StatusJson {
  flow: 'merge-up' | 'backport';
  current: string | null;
  shallow: boolean;
  /** Where the layout is a guess. The answer that was assumed is yes. */
  doubts: { question: string; why: string }[];
  /** Oldest first. */
  integration: {
    name: string;
    role: 'maintenance' | 'mainline' | 'testing' | 'throwaway';
    retired: boolean;
    mergesInto: string[];
    /** Set for a branch that takes only hotfixes. */
    promotedFrom: string | null;
    latestTag: string | null;
    ahead: number;
    behind: number;
    /** For each branch that it merges into, the changes that wait. A merged pull request counts once. */
    waiting: Record<string, number>;
    reasons: string[];
  }[];
  topics: {
    name: string;
    /** The branches that contain all of it. In a long history, retired ones count only with --deep. */
    mergedInto: string[];
    revertedIn: string[];
    stage: 'unmerged' | 'cooking' | 'graduated' | 'reverted' | 'empty';
    base: string | null;
    commits: number;
    local: boolean;
    /** With --deep. */
    landed?: { how: 'merged' | 'rebased' | 'squashed'; branch: string } | null;
  }[];
  /** Those of this work tree. */
  conflicts: ConflictJson[];
  operation: {
    id: string;
    title: string;
    step: number;
    steps: number;
    /** Null after a crash. */
    stop: StopJson | null;
    worktree: string | null;
    next: NextJson[];
  } | null;
}

export interface CheckJson {
  /** Set exactly when the editor would warn. */
  belongsOn: string | null;
  summary: string;
  rule: string | null;
  flow: 'merge-up' | 'backport';
  on: string | null;
  intent: 'fix' | 'feature' | 'unclear';
  confidence: number;
  /** The oldest branch that has the code, whatever the intent. */
  reach: string | null;
  branches: string[];
  /** All the branches that the warning names, oldest first. */
  targets: string[];
  /** From 0 to 1, that this project would put it on an older branch. Null until there are habits. */
  likelihood: number | null;
  precedents: (CommitJson & { wentTo: string | null })[];
  evidence: { path: string; line: number } | null;
  reasons: string[];
}

/** From check with FROM..TO. */
export interface CheckRangeJson {
  belongsOn: string | null;
  commits: (CommitJson & CheckJson)[];
}

export interface BackportJson extends CommitJson {
  author: string;
  request: number | null;
  /** With a connection: who opened that. */
  requestAuthor?: string;
  score: number;
  branches: Record<string, 'there' | 'needed' | 'declined' | 'not-applicable'>;
  /** Tells the kinds of `not-applicable` apart. */
  details: Record<
    string,
    {
      state:
        'there' | 'needed' | 'declined' | 'unlikely' | 'no-code' | 'no-change' | 'reverted' | 'pushed' | 'passed-over';
      why: string;
      flag: 'correction' | 'declared' | 'partly' | null;
      /** With a connection: the pull request of its backport. */
      request?: { number: number; state: 'open' | 'draft' | 'failing' | 'merged' | 'closed'; url: string };
    }
  >;
  missing: { branch: string; commit: Oid; kind: 'revert' | 'follow-up' }[];
  /** With --try: what a cherry-pick onto each branch that needs it comes to. */
  outlook?: Record<string, string>;
}

export interface BackportsJson {
  branches: string[];
  lastReleases: Record<string, string | null>;
  /** The needed ones first, the likeliest at the top. */
  changes: BackportJson[];
  /** Why the forge's labels and requests may be missing or out of date. */
  forgeProblem?: string;
}

/** From backports with --decline. */
export interface DeclinedJson {
  declined: { branch: string; commit: Oid }[];
  shared: boolean;
}

export interface LearnJson {
  changes: number;
  wentOlder: number;
  habits: boolean;
}

export interface AuditJson {
  findings: { rule: string; message: string; id: string; why: string; commits: Oid[]; mend: string }[];
}

export interface ReportJson {
  report: string;
}

export interface HookJson {
  installed: boolean;
  file: string | null;
  blocks: boolean;
  notes: string[];
}

export interface DemoJson {
  folder: string;
}

/** From help, and from any command with -h. */
export interface HelpJson {
  commands: {
    name: string;
    summary: string;
    usage: string[];
    flags: { name: string; value: string | null; help: string }[];
    example: string;
  }[];
}

export interface VersionJson {
  version: string;
}

export type Output =
  | AuditJson
  | BackportsJson
  | CheckJson
  | CheckRangeJson
  | DeclinedJson
  | DemoJson
  | ErrorJson
  | HelpJson
  | HookJson
  | LearnJson
  | PlanJson
  | ReportJson
  | ResolveJson
  | RunJson
  | StatusJson
  | TargetsJson
  | VersionJson;
