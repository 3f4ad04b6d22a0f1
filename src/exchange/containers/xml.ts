// Unlike DOMParser, this needs no Trusted Types policy, and can pause.
import { type Progress, pause } from "../../base/batches.ts";
import { Problem } from "../../base/problem.ts";
import { checkDepth, checkParts } from "./limits.ts";
import { lineAt } from "./text.ts";

/** An element. Its attributes are kept as the text that stands in its tag. */
export interface XmlNode {
  name: string;
  attributes: string;
  text: string;
  children: XmlNode[];
}

const ENTITIES: Record<string, string> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };

/** The text with XML's entities decoded. Throws on an & that starts none. */
export const decodeEntities = (text: string): string =>
  text.replace(/&(?:(amp|lt|gt|quot|apos);|#(\d+|x[\da-fA-F]+);)?/g, (_, name: string, number: string) =>
    name ? (ENTITIES[name] as string) : String.fromCodePoint(Number(`0${number}`)),
  );

export const childrenNamed = (node: XmlNode | undefined, name: string): XmlNode[] =>
  node?.children.filter((child) => child.name === name) ?? [];

/** The first element at this path of names below the node. */
export const nodeAt = (node: XmlNode | undefined, ...path: string[]): XmlNode | undefined =>
  path.reduce((parent, name) => parent?.children.find((child) => child.name === name), node);

/** The text of `nodeAt`, or "". */
export const textAt = (node: XmlNode | undefined, ...path: string[]): string =>
  nodeAt(node, ...path)?.text ?? "";

// Text, a closing tag, an opening tag, CDATA or a comment. For speed, an element of plain text is one token.
const TOKEN =
  /([^<]+)|<\/([\w:.-]+)\s*>|<([\w:.-]+)(?:(\s[^<>]*\/|\/)>|(\s[^<>]*)?>(?:([^<&\r]*)<\/\3>)?)|<!\[CDATA\[([\s\S]*?)\]\]>|<\?[\s\S]*?\?>|<!-{2}[\s\S]*?-->/;

/** Each step below gives what is wrong with its token, or nothing. */
type Fault = string | undefined;

function addText(parent: XmlNode, plain: string | undefined, literal = ""): Fault {
  if (parent.children.length > 0 && !plain?.trim()) return undefined;
  const lines = (plain ?? literal).replace(/\r\n?/g, "\n");
  try {
    parent.text += plain ? decodeEntities(lines) : lines;
    return undefined;
  } catch {
    return "has an & that starts no known entity";
  }
}

function addToken(open: XmlNode[], match: RegExpExecArray | null): Fault {
  if (!match) return "has a broken tag, or a DOCTYPE, which KeePass never writes";
  const [, plain, closing, name, selfClosing, attributes = selfClosing ?? "", whole, literal] = match;
  const parent = open.at(-1) as XmlNode;
  if (closing) return open.pop()?.name === closing ? undefined : "closes a tag that is not open";
  if (!name) return addText(parent, plain, literal);
  const node = { name, attributes, text: whole ?? "", children: [] };
  parent.children.push(node);
  checkDepth(open.length);
  if (whole === undefined && !selfClosing) open.push(node);
  return undefined;
}

/** Gives a nameless root that holds the document. Throws a Problem that names the line of any fault. */
export async function parseXml(text: string, progress?: Progress, parts = { count: 0 }): Promise<XmlNode> {
  const nodeStart = /<(?!\/)|&|\r(?!\n[\t ]*<)/g;
  while (nodeStart.test(text)) checkParts(++parts.count, "XML nodes");
  const token = new RegExp(TOKEN, "y");
  const root: XmlNode = { name: "", attributes: "", text: "", children: [] };
  const open = [root];
  let at = 0;
  const broken = (fault: string): Problem =>
    new Problem("damaged", `Line ${lineAt(text, at)} of this XML file ${fault}. Export it again.`);

  for (let count = 1; at < text.length; count++, at = token.lastIndex) {
    if (count % 10_000 === 0) await pause().then(() => progress?.(at / text.length / 2));
    const fault = addToken(open, token.exec(text));
    if (fault) throw broken(fault);
  }
  if (open.length > 1) throw broken("ends too early");
  return root;
}
