// Every command, by its id without "branchwise.".
// Titles, icons and menus are in package.json, and the palette in common/offers.ts.
import * as vscode from 'vscode';
import type { App } from './app';
import { dismissFinding, mendFinding, restoreFindings } from './audit/findings';
import type { Boards } from './backports/boards';
import { declineBackport } from './backports/decline';
import { compareWithOriginal } from './commits/compareWithOriginal';
import { whereIsCommit } from './commits/whereIsCommit';
import type { CommandId } from './common/offers';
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
import { showMoreCommands } from './help/more';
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

/** The parts that keep state between commands. */
export interface Features {
  warnings: Warnings;
  boards: Boards;
  flowMaps: FlowMaps;
}

function commandTable({ warnings, boards, flowMaps }: Features): Record<CommandId, CommandHandler> {
  return {
    // Topics
    startTopic: inRepository(startTopic),
    switchTopic: inRepository(switchToTopic),
    mergeTopic: inRepository(mergeTopic),
    moveTopic: inRepository(moveTopic),
    updateTopic: inRepository(updateTopic),
    deleteGraduated: inRepository(deleteGraduated),

    // The warning
    why: inRepository((call) => warnings.why(call)),
    notAFix: inRepository((call) => warnings.notAFix(call)),
    moveFix: inRepository((call) => warnings.moveFix(call)),
    moveLastCommit: inRepository((call) => warnings.moveLastCommit(call)),
    commitOnOlder: inRepository(commitOnOlder),

    // Merging upwards and backporting
    mergeUp: inRepository(mergeUp),
    recordAsMerged: inRepository(mergeUpWithout),
    pickDown: inRepository(backport),
    showBackports: inRepository((call) => boards.show(call)),
    declineBackport: inRepository(declineBackport),

    // Publishing
    push: inRepository(pushBranches),
    catchUp: inRepository(catchUp),
    addToTopic: inRepository(addToTopic),
    requestUnpushed: inRepository(requestUnpushed),
    openRequest: inRepository(openRequest),
    connectForge: inRepository(connectForge),

    // An operation that has stopped or ended
    continue: inRepository(continueStopped),
    skip: inRepository(skipStopped),
    abort: inRepository(abortStopped),
    undo: inRepository(undo),

    // Conflicts
    openConflict: onConflicts(({ file }) => openConflict(file)),
    openMergeEditor: onConflicts(({ app, file }) => openMergeEditor(file, app.repositories.api)),
    whyConflict: onConflicts(({ file }) => explainConflict(file)),
    compareStages: onConflicts(({ file, stage }) => compare(file, stage)),
    showCombinedDiff: onConflicts(({ app, file }) => showCombinedDiff(app, file)),
    openStage: onConflicts(openChosenStage),
    takeStage: onConflicts(takeWholeFile),
    acceptCurrent: onConflicts(acceptCurrent),
    acceptIncoming: onConflicts(acceptIncoming),
    keepBoth: onConflicts(acceptBoth),
    showProposal: onConflicts(showProposal),
    nextProposal: inRepository(showNextProposal),
    acceptProposal: onConflicts(acceptProposal),
    editProposal: onConflicts(editProposal),
    rejectProposal: onConflicts(rejectProposals),
    acceptProposals: inRepository(acceptSureProposals),
    keepNewer: inRepository(keepUsualSides),
    restoreConflict: onConflicts(restoreConflicts),
    markResolved: onConflicts(markAsResolved),

    // Maintaining
    release: inRepository(release),
    buildThrowaway: inRepository(buildThrowaway),
    revertTopic: inRepository(revertTopic),
    showReport: inRepository(showReport),
    mendFinding: inRepository(mendFinding),
    dismissFinding: inRepository(dismissFinding),
    restoreFindings: inRepository(restoreFindings),

    // Finding commits
    openCommit: inRepository(({ repo, target }) => openCommit(repo, target)),
    whereIsCommit: inRepository(whereIsCommit),
    compareWithOriginal: inRepository(compareWithOriginal),
    bisect: inRepository(bisect),
    recover: inRepository(recover),

    // Working with others
    syncFork: inRepository(syncFork),
    resolveDiverged: inRepository(resolveDiverged),
    requestPull: inRepository(writePullMail),
    mergeFromUrl: inRepository(mergeFromUrl),
    exportPatches: inRepository(exportPatches),
    applyPatches: inRepository(applyPatches),
    importSource: inRepository(importSource),
    showVendorChanges: inRepository(showVendorChanges),

    // Setting up
    configure: inRepository(configure),
    fetchWholeHistory: inRepository(({ repo }) => fetchWholeHistory(repo)),
    confirmLayout: inRepository(confirmLayout),
    correctLayout: inRepository(correctLayout),
    openPolicy: inRepository(openPolicy),
    installHook: inRepository(installCommitHook),
    uninstallHook: inRepository(uninstallCommitHook),

    // Help
    createDemo: openNewDemo,
    explainTerm,
    reportProblem,
    more: showMoreCommands,

    // Views
    refresh: refreshSidebar,
    showLog: (app) => app.log.show(),
    showMore: (app, view: string, id: string) => app.trees.get(view)?.showMore(id),
    showRemoteTopics: () => setRemoteTopicsShown(true),
    hideRemoteTopics: () => setRemoteTopicsShown(false),
    showFlowMap: inRepository((call) => flowMaps.show(call)),
  };
}

export function registerCommands(app: App, features: Features): void {
  for (const [name, run] of Object.entries(commandTable(features))) {
    const guarded = (...args: never[]): Promise<unknown> => {
      app.log.info(`Command ${name}`);
      return app.guard(() => run(app, ...args));
    };
    app.own(vscode.commands.registerCommand(`branchwise.${name}`, guarded));
  }
}
