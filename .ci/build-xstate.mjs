// XState as the page has it: every statement as published, less its comments and the features that no chart uses.
import { build, transform } from "esbuild";
import { printed } from "./build-print.mjs";

export const XSTATE_EXPORTS = "assign, createActor, fromPromise, setup";

const OPTIONS = { bundle: true, write: false, format: "esm", target: "es2023", charset: "utf8" };

/** By feature, how each block starts whose body gives way to an error. What only those called then drops out. */
const LEFT_OUT = {
  "development tools": [
    "attachDevTools(",
    "}, inspect: ",
    "const sendInspectionEvent =",
    "if (this._syncSnapshot)",
  ],
  "saving and restoring snapshots, which hold secrets": [
    "function getPersistedSnapshot(",
    "restoreSnapshot(",
    "resolveState(",
    "get definition(",
    "var machineSnapshotToJSON",
    "toJSON(",
  ],
  delays: [
    "const scheduler = { schedule:",
    "}, cancel: (source",
    "for (const scheduledId in",
    "for (const scheduledEventId in",
    "const mutateEntryExit =",
    "const delayedTransitions = Object.keys(afterConfig)",
    "return delayedTransitions.map(",
    "for (const delayedTransition of",
  ],
  "nested, history, parallel and final states": [
    "function transitionCompoundNode(",
    "for (let i = 0; i < statePath.length - 1",
    "for (const subStateKey of Object.keys(stateValue))",
    "for (const t2 of filteredTransitions)",
    "for (const historyNode of",
    'if (nextState.status === "done")',
    "if (stateNode.config.onDone)",
    "if (isHistoryNode(stateNode))",
    "if (isHistoryNode(targetNode))",
    'if (stateNodeToEnter.type === "final")',
    'if (stateNode.type === "parallel")',
    'if (anc.type === "parallel")',
    'if (domain?.type === "parallel")',
    'if (s.type === "parallel")',
    '} else if (descStateNode.type === "parallel")',
  ],
  "spawning, emitting, watching and finding actors": [
    "const spawn = (src",
    "return (src, options)",
    "}, emit: ",
    "}, _set: ",
    "on(type, handler)",
    "if (systemId !== void 0)",
    "if (invokeDef.onSnapshot)",
  ],
  "wildcard events and a limit on steps": ["for (let tokenIndex", "if (iterationCount > maxIterations)"],
  "asking a machine about itself": [
    "select(selector",
    "get on(",
    "get events(",
    "get ownEvents(",
    "provide(",
    "microstep(snapshot",
    "getStateNodeById(",
    "var machineSnapshotCan",
    "var machineSnapshotGetMeta",
  ],
};

const UNUSED_ACTIONS = "sendTo, raise, log, cancel, stopChild, enqueueActions, emit, spawnChild, ";

/** Reports to an inspector, members that are only declared, routes, and three values that nothing reads. */
const UNUSED_STATEMENTS =
  /^ *[\w.]+\._sendInspectionEvent\(\{.*\}\);\n|^ {4}this\.\w+ = void 0;\n(?= {4}(this|const))|^ *(formatRouteTransitions\(this|this\.events = ).*\n|^var emptyLogic = .*\n|^var SpecialTargets = [^}]*\}.*\n/gm;

function leaveOut(code, start) {
  const escaped = start.replace(/[.*+?(){}[\]|]/g, "\\$&");
  const block = new RegExp(`^(( *)${escaped}.*\\{\\n)(?:\\2 .*\\n)+`, "gm");
  if (!block.test(code)) throw new Error(`XState has no block that starts with ${start}`);
  return code.replace(block, "$1$2  leftOut();\n");
}

/** Squeezing and printing again drops the comments, and leaves every name and statement as it was. */
async function bundled(contents) {
  const squeezed = await build({ ...OPTIONS, stdin: { contents, resolveDir: "." }, minifyWhitespace: true });
  return (await transform(squeezed.outputFiles[0].text)).code;
}

/** A module. The unit tests run on it too. */
export async function xstateModule() {
  const whole = await bundled(`export { ${XSTATE_EXPORTS} } from "xstate";`);
  const cut = Object.values(LEFT_OUT)
    .flat()
    .reduce(leaveOut, whole)
    .replace(UNUSED_ACTIONS, "")
    .replace(UNUSED_STATEMENTS, "");
  return bundled(`function leftOut() { throw new Error("This part of XState is left out."); }\n${cut}`);
}

export async function xstateScript() {
  const code = (await xstateModule()).replace(/^export \{[^}]*\};/m, "").replaceAll("/* @__PURE__ */ ", "");
  return `var XState = (() => {\n${printed(code, 320)}return {${XSTATE_EXPORTS}}\n})()\n`;
}
