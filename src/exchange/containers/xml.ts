// Unlike DOMParser, this needs no Trusted Types policy, and can pause.
import { type Progress, pause } from "../../base/batches.ts";
import { Problem } from "../../base/problem.ts";
import { checkDepth, checkParts } from "./limits.ts";
import { lineAt } from "./text.ts";

export interface XmlNode {
  name: string;
  attributes: string;
  text: string;
  children: XmlNode[];
}

const ENTITIES: Record<string, string> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };

export const decodeEntities = (text: string): string =>
  text.replace(/&(?:(amp|lt|gt|quot|apos);|#(\d+|x[\da-fA-F]+);)?/g, (_, name: string, number: string) =>
    name ? (ENTITIES[name] as string) : String.fromCodePoint(Number(`0${number}`)),
  );

export const childrenNamed = (node: XmlNode | undefined, name: string): XmlNode[] =>
  node?.children.filter((child) => child.name === name) ?? [];

export const nodeAt = (node: XmlNode | undefined, ...path: string[]): XmlNode | undefined =>
  path.reduce((parent, name) => parent?.children.find((child) => child.name === name), node);

export const textAt = (node: XmlNode | undefined, ...path: string[]): string =>
  nodeAt(node, ...path)?.text ?? "";

export async function parseXml(text: string, progress?: Progress, parts = { count: 0 }): Promise<XmlNode> {
  const nodeStart = /<(?!\/)|&|\r(?!\n[\t ]*<)/g;
  while (nodeStart.test(text)) checkParts(++parts.count, "XML nodes");
  // For speed, an element of plain text is one token.
  const token =
    /([^<]+)|<\/([\w:.-]+)\s*>|<([\w:.-]+)(\s[^<>]*|\/)?>(?:(?<!\/>)([^<&\r]*)<\/\3>)?|<!\[CDATA\[([\s\S]*?)\]\]>|<\?[\s\S]*?\?>|<!-{2}[\s\S]*?-->/y;
  const root: XmlNode = { name: "", attributes: "", text: "", children: [] };
  const open = [root];
  let at = 0;
  const broken = (fault: string): Problem =>
    new Problem("damaged", `Line ${lineAt(text, at)} of this XML file ${fault}. Export it again.`);

  for (let count = 1; at < text.length; count++, at = token.lastIndex) {
    if (count % 10_000 === 0) await pause().then(() => progress?.(at / text.length / 2));
    const match = token.exec(text);
    if (!match) throw broken("has a broken tag, or a DOCTYPE, which KeePass never writes");
    const [, plain, closing, name, attributes = "", whole, literal = ""] = match;
    const parent = open.at(-1) as XmlNode;
    if (closing) {
      if (open.pop()?.name !== closing) throw broken("closes a tag that is not open");
    } else if (name) {
      const node = { name, attributes, text: whole ?? "", children: [] };
      parent.children.push(node);
      checkDepth(open.length);
      if (whole === undefined && !attributes.endsWith("/")) open.push(node);
    } else if (parent.children.length === 0 || plain?.trim()) {
      const lines = (plain ?? literal).replace(/\r\n?/g, "\n");
      try {
        parent.text += plain ? decodeEntities(lines) : lines;
      } catch {
        throw broken("has an & that starts no known entity");
      }
    }
  }
  if (open.length > 1) throw broken("ends too early");
  return root;
}
