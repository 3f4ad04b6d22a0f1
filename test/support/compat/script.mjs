// Finds the browser's APIs that scripts use. TypeScript says whose member a name is; failing that, the name decides.
import { resolve } from "node:path";
import { SyntaxKind as Kind } from "typescript/ast";
import { API } from "typescript/sync";
import { byName, lacking, lackingAll, mdn } from "./data.mjs";

const { builtins } = mdn.javascript;
const OWNERS = {
  ...mdn.api,
  ...builtins,
  ...builtins.Intl,
  ...mdn.webassembly.api,
  WebAssembly: mdn.webassembly.api,
};
const NAMED = byName([OWNERS], 2);
const GLOBALS = byName([OWNERS, mdn.api.Window], 1);
const DEFINITIONS = [
  Kind.PropertyAssignment,
  Kind.ShorthandPropertyAssignment,
  Kind.MethodDeclaration,
  Kind.PropertyDeclaration,
  Kind.GetAccessor,
];

function descendants(node, found = []) {
  node.forEachChild((child) => {
    found.push(child);
    descendants(child, found);
  });
  return found;
}

const isStandard = (declaration) => /\/lib\.[\w.]+\.d\.ts$/.test(declaration.getSourceFile().fileName);
const declarationsOf = (symbol) => symbol?.declarations.map((handle) => handle.resolve()) ?? [];

/** MDN's entry for a member, as declared in an interface, a namespace or a constructor's type. */
function featureOf({ parent }, name) {
  const declared = (parent.name ?? parent.parent?.name)?.text ?? "";
  const plain = declared
    .replace(/^Readonly(?=Array|Set|Map)|Constructor$/, "")
    .replace("IteratorObject", "Iterator");
  const owner = /\d+(Clamped)?Array$/.test(plain)
    ? { ...builtins.TypedArray, ...OWNERS[plain] }
    : OWNERS[plain];
  return [name, `${name}_static`, `${name.slice(2)}_event`]
    .map((key) => owner?.[key])
    .find((found) => found?.__compat);
}

/** The type whose member this identifier names, if it names one. */
function holderOf(node, checker) {
  const { parent } = node;
  if (parent.kind === Kind.PropertyAccessExpression && parent.name === node)
    return checker.getTypeAtLocation(parent.expression);
  const isTaken = parent.kind === Kind.BindingElement && (parent.propertyName ?? parent.name) === node;
  if (isTaken && parent.parent.kind === Kind.ObjectBindingPattern)
    return checker.getTypeAtLocation(parent.parent);
  if (
    DEFINITIONS.includes(parent.kind) &&
    parent.name === node &&
    parent.parent.kind === Kind.ObjectLiteralExpression
  )
    return checker.getContextualType(parent.parent);
}

function lackingFor(node, checker, ownNames) {
  const name = node.text;
  const holder = holderOf(node, checker);
  if (!holder) {
    if (!GLOBALS.has(name) || node.parent.name === node || node.parent.kind === Kind.TypeReference) return [];
    const isOwn = declarationsOf(checker.getSymbolAtLocation(node)).some((found) => !isStandard(found));
    return isOwn ? [] : lackingAll(GLOBALS.get(name));
  }
  const type = checker.getApparentType(checker.getNonNullableType(holder));
  const standard = declarationsOf(checker.getPropertyOfType(type, name)).filter(isStandard);
  const features = standard.map((declaration) => featureOf(declaration, name)).filter(Boolean);
  if (features.length > 0) return features.flatMap((feature) => lacking(feature));
  const isMixin = standard.length > 0 && !DEFINITIONS.includes(node.parent.kind);
  // Behind a cast or `any`, or in an object of options. A single word is as likely a key of a file that we read.
  const mayBeBrowsers = /[A-Z]/.test(name) && (standard.length > 0 || !ownNames.has(name));
  const namesakes = NAMED.get(name).filter(({ __compat }) => __compat.status?.standard_track !== false);
  return isMixin || mayBeBrowsers ? lackingAll(namesakes) : [];
}

/** Pairs of a name and the browsers that lack it. */
export function scriptFeatures(paths) {
  const api = new API({ cwd: process.cwd() });
  try {
    const { options } = api.parseConfigFile(resolve("tsconfig.json"));
    const files = paths.map((path) => resolve(path));
    const program = api.createProgram(files, { ...options, types: [], allowJs: true });
    const { checker } = program.getProject();
    const nodes = files.flatMap((file) => descendants(program.getSourceFile(file)));
    const ownNames = new Set(
      nodes.filter(({ kind }) => DEFINITIONS.includes(kind)).map(({ name }) => name.text),
    );
    const isDoubtful = (name) => NAMED.get(name)?.some((feature) => lacking(feature).length > 0);
    const events = nodes
      .filter((node) => node.kind === Kind.StringLiteral && node.parent.arguments?.[0] === node)
      .filter(({ parent: { expression } }) => (expression.name ?? expression).text === "addEventListener")
      .map(({ text }) => [`on${text}`, lackingAll(NAMED.get(`on${text}`) ?? [])]);
    const names = nodes
      .filter((node) => node.kind === Kind.Identifier && isDoubtful(node.text))
      .map((node) => [node.text, lackingFor(node, checker, ownNames)]);
    return [...events, ...names];
  } finally {
    api.close();
  }
}
