// Finds the blocks and the modules of a built page, with their lines. The guide and the audit both go by this.
import { parse as parseScript } from "acorn";
import { parse as parseHtml } from "parse5";

const descendants = (node) => (node.childNodes ?? []).flatMap((child) => [child, ...descendants(child)]);

/** Every element of the page, as its tag, its attributes, its text, and the lines that the text fills. */
export function elementsOf(page) {
  const elements = descendants(parseHtml(page, { sourceCodeLocationInfo: true, scriptingEnabled: false }));
  return elements
    .filter(({ tagName }) => tagName)
    .map(({ tagName, attrs, childNodes, sourceCodeLocation: place }) => ({
      tag: tagName,
      attributes: Object.fromEntries(attrs.map(({ name, value }) => [name, value])),
      text: childNodes[0]?.value ?? "",
      line: place?.startLine,
      first: place?.startLine + 1,
      last: place?.endLine - 1,
    }));
}

/** The path in `modules["path"]`, if the node is that. */
export const modulePath = (node) =>
  node?.type === "MemberExpression" && node.object.name === "modules" ? node.property.value : undefined;

/** Parses one of our scripts. Each module has its path, its function's node, its text and its lines. */
export function modulesOf({ text, line }) {
  const tree = parseScript(text, { ecmaVersion: "latest", locations: true, ranges: true });
  const [outer] = tree.body;
  const statements = (outer.expression ?? outer.declarations[0].init).callee.body.body;
  const modules = statements
    .filter(({ expression }) => modulePath(expression?.left) && expression.right.arguments?.length === 0)
    .map(({ expression, start, end, loc }) => ({
      path: modulePath(expression.left),
      node: expression.right.callee,
      text: text.slice(start, end),
      // Its first line is the comment above it, which names it.
      first: line + loc.start.line - 2,
      last: line + loc.end.line - 1,
    }));
  return { tree, modules };
}

/** The declarations at a module's top that take names from another module. */
export const importNodesOf = ({ node }) =>
  node.body.body.flatMap(({ declarations = [] }) => declarations).filter(({ init }) => modulePath(init));

/** The paths of the modules that a module imports. */
export const importsOf = (module) => importNodesOf(module).map(({ init }) => modulePath(init));

/** How many lines these blocks or modules fill. */
export const lineCount = (parts) => parts.reduce((sum, { first, last }) => sum + last - first + 1, 0);

/** A part's lines and its name, as a row of a table. */
export const rowOf = ({ first, last }, name) => `${`${first}-${last}`.padStart(13)}  ${name}`;
