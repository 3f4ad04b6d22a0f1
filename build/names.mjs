// Lists what a module names outside itself: globals, found by scope, and guarded properties.
import { ADDRESS_PARTS, ATTRIBUTES, GUARDED, HOLDERS } from "./allowed.mjs";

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

/** What a property access or a key names, if that is guarded. A name that ends in = is being set. */
function propertyName(node, parent, guardsAddresses) {
  const key = keyOf(node);
  // Outside the regions an object literal is only data, such as a chart's `src`.
  if (parent.type === "ObjectExpression" && !guardsAddresses) return undefined;
  if (GUARDED.includes(key)) return `.${key}`;
  if (key === "setAttribute") return attributeName(node, parent);
  const isAssigned = parent.type === "AssignmentExpression" && parent.left === node;
  const isAddress = key === "href" || (guardsAddresses && isAssigned && ADDRESS_PARTS.includes(key));
  return isAddress && (isAssigned || parent.type === "ObjectExpression") ? `.${key}=` : undefined;
}

/** Each name with the node where it stands. `scope` is the module's, from eslint-scope. */
export function namesIn(module, scope, { guardsAddresses }) {
  const parents = parentsUnder(module.node);
  const taken = new Set();
  const isImport = (identifier) => {
    const declarator = parents.get(parents.get(identifier));
    const isAtTop = parents.get(parents.get(declarator)) === module.node.body;
    const isFirst = parents.get(declarator)?.declarations?.[0] === declarator;
    const isSpelt = typeof declarator?.init?.property?.value === "string";
    return identifier.name === "modules" && isAtTop && isFirst && isSpelt;
  };
  const found = scope.through
    .filter(({ identifier }) => !isImport(identifier))
    .map(({ identifier }) => ({ name: globalName(identifier, parents, taken), node: identifier }));
  for (const [node, parent] of parents) {
    if (node.type === "ImportExpression") found.push({ name: "import()", node });
    if ((node.type === "MemberExpression" || node.type === "Property") && !taken.has(node))
      found.push({ name: propertyName(node, parent, guardsAddresses), node });
  }
  return found.filter(({ name }) => name);
}
