// Lists what a module names outside itself: globals, found by scope, and guarded properties.
import { ADDRESS_PARTS, ATTRIBUTES, GUARDED, HOLDERS } from "./allowed.mjs";
import { importNodesOf } from "./outline.mjs";

/** Maps each node under this one to its parent. */
function parentsUnder(node, parents = new Map()) {
  for (const key in node) {
    for (const child of Array.isArray(node[key]) ? node[key] : [node[key]]) {
      if (typeof child?.type !== "string") continue;
      parents.set(child, node);
      parentsUnder(child, parents);
    }
  }
  return parents;
}

/** A string that is spelt out, in quotes or backticks. */
const spelt = (node) => (node?.expressions?.length === 0 ? node.quasis[0].value.cooked : node?.value);

/** The name of the property in a member access, an object or a pattern, unless it is computed. */
function keyOf({ computed, property, key }) {
  const named = property ?? key;
  return computed ? spelt(named) : (named.name ?? named.value);
}

/** A global's name, followed into its members for as long as it is a holder. Those members go in `taken`. */
function globalName(identifier, parents, taken) {
  const path = [identifier.name];
  let node = identifier;
  while (HOLDERS.includes(path.at(-1)) && parents.get(node).object === node) {
    node = parents.get(node);
    path.push(keyOf(node) ?? "[computed]");
    taken.add(node);
  }
  return path.join(".");
}

/** What a use of `setAttribute` names, unless it spells out a harmless attribute. */
function attributeName(node, parent) {
  const attribute = parent.callee === node ? spelt(parent.arguments[0]) : undefined;
  return ATTRIBUTES.test(attribute ?? "") ? undefined : `.setAttribute(${attribute ?? "computed"})`;
}

/** Whether a member access is assigned to, by itself, in a pattern or as a loop's variable. */
function isWritten(node, parents) {
  const parent = parents.get(node);
  if (parent.type === "Property")
    return parent.value === node && parents.get(parent).type === "ObjectPattern";
  if (["ArrayPattern", "RestElement", "UpdateExpression"].includes(parent.type)) return true;
  return /^(Assignment|For(Of|In))/.test(parent.type) && parent.left === node;
}

/** Whether an object literal is handed to `Object.assign`, which sets each of its keys. */
function isAssignedFrom(literal, parents) {
  const { callee } = parents.get(literal);
  return callee?.object?.name === "Object" && keyOf(callee) === "assign";
}

/** What a key of an object literal names. Outside the regions most are only data, such as a chart's `src`. */
function literalKeyName(key, isAssigned, makesElements) {
  if (!isAssigned && !makesElements) return undefined;
  if (GUARDED.includes(key)) return key === "view" ? undefined : `.${key}`;
  return key === "href" || (isAssigned && ADDRESS_PARTS.includes(key)) ? `.${key}=` : undefined;
}

/** What a property access or a key names, if that is guarded. A name that ends in = is being set. */
function propertyName(node, parents, makesElements) {
  const [key, parent] = [keyOf(node), parents.get(node)];
  if (parent.type === "ObjectExpression" && node.type === "Property")
    return literalKeyName(key, isAssignedFrom(parent, parents), makesElements);
  if (GUARDED.includes(key)) return `.${key}`;
  if (key === "setAttribute") return attributeName(node, parent);
  return ADDRESS_PARTS.includes(key) && isWritten(node, parents) ? `.${key}=` : undefined;
}

/** Whether a call looks up the page's title, which the browser writes to its history. */
function findsTitle({ type, callee, arguments: given }) {
  if (type !== "CallExpression") return false;
  const finder = callee.name ?? (callee.property && keyOf(callee));
  return (
    /^(all|querySelector(All)?|getElementsByTagName)$/.test(finder) &&
    /(^|[\s,>])title\b/.test(spelt(given[0]))
  );
}

/** Each name with the node where it stands. `scope` is the module's, from eslint-scope. */
export function namesIn(module, scope, { makesElements }) {
  const parents = parentsUnder(module.node);
  const imports = importNodesOf(module);
  // An import's keys are names of our own, not properties of anything of the browser's.
  const taken = new Set(imports.flatMap(({ id }) => id.properties ?? []));
  const isImport = (identifier) => imports.some(({ init }) => init.object === identifier);
  const found = scope.through
    .filter(({ identifier }) => !isImport(identifier))
    .map(({ identifier }) => ({ name: globalName(identifier, parents, taken), node: identifier }));
  for (const node of parents.keys()) {
    if (findsTitle(node)) found.push({ name: "<title>", node });
    if (node.type === "ImportExpression") found.push({ name: "import()", node });
    if ((node.type === "MemberExpression" || node.type === "Property") && !taken.has(node))
      found.push({ name: propertyName(node, parents, makesElements), node });
  }
  return found.filter(({ name }) => name);
}
