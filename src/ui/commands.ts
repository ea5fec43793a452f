// Every command, by its id without "branchwise.". Titles, icons and menus are in package.json.
import * as vscode from 'vscode';
import type { App } from './app';
import { dismissFinding, mendFinding, restoreFindings } from './audit/findings';
import type { Boards } from './backports/boards';
import { declineBackport } from './backports/decline';
import { compareWithOriginal } from './commits/compareWithOriginal';
import { whereIsCommit } from './commits/whereIsCommit';
import {
  acceptBoth,
  acceptCurrent,
  acceptIncoming,
  keepUsualSides,
  restoreConflicts,
  takeWholeFile,
} from './conflicts/accept';
import { onConflicts, openChosenStage } from './conflicts/choose';
import { markAsResolved } from './conflicts/markResolved';
import { openMergeEditor } from './conflicts/mergeEditor';
import { compare, explainConflict, openConflict, showCombinedDiff } from './conflicts/open';
import {
  acceptProposal,
  acceptSureProposals,
  editProposal,
  rejectProposals,
  showNextProposal,
  showProposal,
} from './conflicts/proposalActions';
import type { FlowMaps } from './flowMap/panel';
import { resolveDiverged, syncFork } from './fork/sync';
import { openNewDemo } from './help/demo';
import { explainTerm } from './help/explainTerm';
import { installCommitHook, uninstallCommitHook } from './help/hook';
import { showMoreCommands, type MoreEntry, type MoreGroup } from './help/more';
import { reportProblem } from './help/reportProblem';
import { fetchWholeHistory, inRepository, type CommandHandler } from './invocation';
import { addToTopic } from './operations/addToTopic';
import { backport } from './operations/backport';
import { importSource, showVendorChanges } from './operations/imports';
import { mergeFromUrl } from './operations/mergeFromUrl';
import { mergeTopic } from './operations/mergeTopic';
import { mergeUp, mergeUpWithout } from './operations/mergeUp';
import { applyPatches, exportPatches } from './operations/patches';
import { commitOnOlder } from './operations/placeFix';
import { catchUp, pushBranches } from './operations/push';
import { release } from './operations/release';
import { writePullMail } from './operations/requestPull';
import { revertTopic } from './operations/revertTopic';
import { abortStopped, continueStopped, skipStopped } from './operations/stopped';
import { buildThrowaway } from './operations/throwaway';
import { deleteGraduated, moveTopic, startTopic, switchToTopic, updateTopic } from './operations/topics';
import { undo } from './operations/undo';
import { configure } from './policy/configure';
import { openPolicy } from './policy/policyFile';
import { connectForge } from './pullRequests/connect';
import { openRequest, requestUnpushed } from './pullRequests/requests';
import { bisect } from './recovery/bisect';
import { recover } from './recovery/recover';
import { confirmLayout, correctLayout } from './sidebar/doubts';
import { showReport } from './sidebar/report';
import { refreshSidebar, setRemoteTopicsShown } from './sidebar/sidebar';
import { openCommit } from './views/commits';
import type { Warnings } from './warning/warnings';

export interface Command {
  run: CommandHandler;
  more?: MoreEntry;
}

/** The parts that keep state between commands. */
export interface Features {
  warnings: Warnings;
  boards: Boards;
  flowMaps: FlowMaps;
}

const more = (group: MoreGroup, ...when: string[]): MoreEntry => ({ group, when });

function commandTable({ warnings, boards, flowMaps }: Features): Record<string, Command> {
  const commands: Record<string, Command> = {
    // Topics
    startTopic: { run: inRepository(startTopic) },
    switchTopic: { run: inRepository(switchToTopic) },
    mergeTopic: { run: inRepository(mergeTopic) },
    moveTopic: { run: inRepository(moveTopic), more: more('topics', 'ready', 'hasOlder', 'hasTopics') },
    updateTopic: { run: inRepository(updateTopic), more: more('topics', 'ready', 'hasTopics') },
    deleteGraduated: { run: inRepository(deleteGraduated) },

    // The warning
    why: { run: inRepository((call) => warnings.why(call)) },
    notAFix: { run: inRepository((call) => warnings.notAFix(call)) },
    moveFix: { run: inRepository((call) => warnings.moveFix(call)) },
    moveLastCommit: { run: inRepository((call) => warnings.moveLastCommit(call)) },
    commitOnOlder: { run: inRepository(commitOnOlder), more: more('topics', 'ready', 'hasOlder') },

    // Merging upwards and backporting
    mergeUp: { run: inRepository(mergeUp) },
    recordAsMerged: { run: inRepository(mergeUpWithout) },
    pickDown: { run: inRepository(backport) },
    showBackports: { run: inRepository((call) => boards.show(call)) },
    declineBackport: { run: inRepository(declineBackport) },

    // Publishing
    push: { run: inRepository(pushBranches), more: more('topics', 'ready', 'hasRemote') },
    catchUp: { run: inRepository(catchUp) },
    addToTopic: { run: inRepository(addToTopic) },
    requestUnpushed: { run: inRepository(requestUnpushed) },
    openRequest: { run: inRepository(openRequest) },
    connectForge: { run: inRepository(connectForge), more: more('setting up', 'ready', 'hasRemote') },

    // An operation that has stopped or ended
    continue: { run: inRepository(continueStopped) },
    skip: { run: inRepository(skipStopped) },
    abort: { run: inRepository(abortStopped) },
    undo: { run: inRepository(undo) },

    // Conflicts
    openConflict: { run: onConflicts(({ file }) => openConflict(file)) },
    openMergeEditor: { run: onConflicts(({ app, file }) => openMergeEditor(file, app.repositories.api)) },
    whyConflict: { run: onConflicts(({ file }) => explainConflict(file)) },
    compareStages: { run: onConflicts(({ file, stage }) => compare(file, stage)) },
    showCombinedDiff: {
      run: onConflicts(({ app, file }) => showCombinedDiff(app, file)),
      more: more('conflicts', 'conflicts'),
    },
    openStage: { run: onConflicts(openChosenStage), more: more('conflicts', 'conflicts') },
    takeStage: { run: onConflicts(takeWholeFile), more: more('conflicts', 'conflicts') },
    acceptCurrent: { run: onConflicts(acceptCurrent) },
    acceptIncoming: { run: onConflicts(acceptIncoming) },
    keepBoth: { run: onConflicts(acceptBoth) },
    showProposal: { run: onConflicts(showProposal) },
    nextProposal: { run: inRepository(showNextProposal) },
    acceptProposal: { run: onConflicts(acceptProposal) },
    editProposal: { run: onConflicts(editProposal) },
    rejectProposal: { run: onConflicts(rejectProposals) },
    acceptProposals: { run: inRepository(acceptSureProposals) },
    keepNewer: { run: inRepository(keepUsualSides) },
    restoreConflict: { run: onConflicts(restoreConflicts) },
    markResolved: { run: onConflicts(markAsResolved) },

    // Maintaining
    release: { run: inRepository(release), more: more('maintaining', 'ready') },
    buildThrowaway: { run: inRepository(buildThrowaway), more: more('maintaining', 'ready', 'hasTopics') },
    revertTopic: { run: inRepository(revertTopic), more: more('maintaining', 'ready', 'hasTopics', 'hasTesting') },
    showReport: { run: inRepository(showReport), more: more('maintaining', 'ready', 'hasTopics') },
    mendFinding: { run: inRepository(mendFinding) },
    dismissFinding: { run: inRepository(dismissFinding) },
    restoreFindings: { run: inRepository(restoreFindings), more: more('maintaining', 'ready', 'hasDismissed') },

    // Finding commits
    openCommit: { run: inRepository(({ repo, target }) => openCommit(repo, target)) },
    whereIsCommit: { run: inRepository(whereIsCommit), more: more('finding', 'ready') },
    compareWithOriginal: { run: inRepository(compareWithOriginal), more: more('finding', 'ready', 'hasOlder') },
    bisect: { run: inRepository(bisect) },
    recover: { run: inRepository(recover), more: more('finding', 'ready') },

    // Working with others
    syncFork: { run: inRepository(syncFork), more: more('working with others', 'ready', 'hasFork') },
    resolveDiverged: { run: inRepository(resolveDiverged) },
    requestPull: {
      run: inRepository(writePullMail),
      more: more('working with others', 'ready', 'hasTopics', 'hasRemote'),
    },
    mergeFromUrl: { run: inRepository(mergeFromUrl), more: more('working with others', 'ready') },
    exportPatches: { run: inRepository(exportPatches), more: more('working with others', 'ready', 'hasTopics') },
    applyPatches: { run: inRepository(applyPatches), more: more('working with others', 'ready') },
    importSource: { run: inRepository(importSource), more: more('working with others', 'ready') },
    showVendorChanges: {
      run: inRepository(showVendorChanges),
      more: more('working with others', 'ready', 'hasVendor'),
    },

    // Setting up
    configure: { run: inRepository(configure), more: more('setting up', 'ready') },
    fetchWholeHistory: { run: inRepository(({ repo }) => fetchWholeHistory(repo).then(() => repo.refresh())) },
    confirmLayout: { run: inRepository(confirmLayout) },
    correctLayout: { run: inRepository(correctLayout) },
    openPolicy: { run: inRepository(openPolicy) },
    installHook: { run: inRepository(installCommitHook), more: more('setting up', 'ready', 'hasOlder') },
    uninstallHook: { run: inRepository(uninstallCommitHook), more: more('setting up', 'hasHook') },

    // Help
    createDemo: { run: openNewDemo, more: more('setting up') },
    explainTerm: { run: explainTerm, more: more('setting up') },
    reportProblem: { run: reportProblem, more: more('setting up') },
    more: { run: (app) => showMoreCommands(app, commands) },

    // Views
    refresh: { run: refreshSidebar, more: more('setting up', 'ready') },
    showLog: { run: (app) => app.log.show(), more: more('setting up') },
    showMore: { run: (app, view: string, id: string) => app.trees.get(view)?.showMore(id) },
    showRemoteTopics: { run: () => setRemoteTopicsShown(true) },
    hideRemoteTopics: { run: () => setRemoteTopicsShown(false) },
    showFlowMap: { run: inRepository((call) => flowMaps.show(call)) },
  };
  return commands;
}

export function registerCommands(app: App, features: Features): void {
  for (const [name, { run }] of Object.entries(commandTable(features))) {
    const guarded = (...args: never[]): Promise<unknown> => {
      app.log.info(`Command ${name}`);
      return app.guard(() => run(app, ...args));
    };
    app.own(vscode.commands.registerCommand(`branchwise.${name}`, guarded));
  }
}
