// Turns TypeScript into JavaScript by deleting the types. Nothing is added, renamed, moved or laid out again.
import { SyntaxKind as Kind } from "typescript/ast";

const CASTS = [Kind.AsExpression, Kind.SatisfiesExpression, Kind.NonNullExpression];
const SPECIFIERS = [Kind.ImportSpecifier, Kind.ExportSpecifier];
const TYPE_MODIFIERS = [
  Kind.ReadonlyKeyword,
  Kind.PrivateKeyword,
  Kind.ProtectedKeyword,
  Kind.PublicKeyword,
  Kind.OverrideKeyword,
];

/** Whether a declaration leaves nothing behind: a type, an import of types, or a signature with no body. */
function isOnlyType(node) {
  if (node.kind === Kind.InterfaceDeclaration || node.kind === Kind.TypeAliasDeclaration) return true;
  if (node.kind === Kind.ImportDeclaration) return node.importClause?.phaseModifier === Kind.TypeKeyword;
  if (node.kind === Kind.ExportDeclaration) return node.isTypeOnly;
  if (node.kind === Kind.FunctionDeclaration && !node.body) return true;
  return node.modifiers?.some(({ kind }) => kind === Kind.DeclareKeyword) === true;
}

/** A declaration's whole lines, with the comment that stands right above it. A file's first lines stay. */
function linesOf(node, text) {
  const trivia = text.slice(node.pos, node.getStart());
  const comment = node.pos === 0 ? /(\/\*\*(?:(?!\*\/)[\s\S])*\*\/\n)?$/ : /(?<=\n)(.+\n)* *$/;
  const start = node.pos + (comment.exec(trivia)?.index ?? trivia.length);
  return [start, text.indexOf("\n", node.end) + 1];
}

/** A list of types, with its angle brackets. */
const bracketsOf = (list, text) => [list.pos - 1, text.indexOf(">", list.end) + 1];

/** The spans to delete in this node itself, leaving its children aside. */
function typesIn(node, text) {
  if (CASTS.includes(node.kind)) return [[node.expression.end, node.end]];
  if (TYPE_MODIFIERS.includes(node.kind)) return [[node.getStart(), node.end + 1]];
  if (SPECIFIERS.includes(node.kind) && node.isTypeOnly)
    return [[node.pos, node.end + Number(text[node.end] === ",")]];
  if (node.kind === Kind.HeritageClause && node.token === Kind.ImplementsKeyword)
    return [[node.pos, node.end]];
  const isOptional = node.kind !== Kind.ConditionalExpression && (node.questionToken ?? node.postfixToken);
  const marks = [isOptional, node.exclamationToken].filter(Boolean);
  return [
    ...marks.map((mark) => [mark.pos, mark.end]),
    // An annotation starts right after its colon.
    ...(node.type ? [[node.type.pos - 1, node.type.end]] : []),
    ...[node.typeParameters, node.typeArguments].filter(Boolean).map((list) => bracketsOf(list, text)),
  ];
}

function collectSpans(node, text, spans) {
  if (isOnlyType(node)) {
    spans.push(linesOf(node, text));
    return;
  }
  const own = typesIn(node, text);
  spans.push(...own);
  node.forEachChild((child) => {
    const isDeleted = own.some(([start, end]) => start <= child.pos && child.end <= end);
    if (!isDeleted) collectSpans(child, text, spans);
  });
}

/** The module's text without its types. `parser` is an instance of TypeScript's API. */
export function stripTypes(parser, path, text) {
  const spans = [];
  collectSpans(parser.createSourceFile(path, text).sourceFile, text, spans);
  let kept = "";
  let at = 0;
  for (const [start, end] of spans.sort((a, b) => a[0] - b[0])) {
    kept += text.slice(at, Math.max(at, start));
    at = Math.max(at, end);
  }
  return kept + text.slice(at);
}
