// Finds the features that a stylesheet and a document use, as pairs of a name and the browsers that lack it.
import { transformSync } from "esbuild";
import { parse } from "parse5";
import { byName, lacking, lackingAll, mdn } from "./data.mjs";

const { properties, selectors, types, "at-rules": atRules } = mdn.css;
const FUNCTIONS = byName([types], 3);
const found = (text, pattern) => [...text.matchAll(pattern)].map((match) => match[1]);

function declarationFeatures(block) {
  return [...block.matchAll(/([\w-]+)\s*:([^;]+)/g)].flatMap(([, name, value]) => [
    [name, lacking(properties[name], (prefix) => block.includes(prefix + name))],
    ...found(value, /(?<![\w-])([a-z][\w-]*)/g).map((word) => [
      `${name}: ${word}`,
      lacking(properties[name]?.[word]),
    ]),
    ...found(value, /([\w-]+)\(/g).map((call) => [`${call}()`, lackingAll(FUNCTIONS.get(call) ?? [])]),
    ...found(value, /\d([a-z]+)\b/g).map((unit) => [unit, lacking(types.length[unit])]),
    ...found(value, /\((from) /g).map(() => ["relative colour", lacking(types.color.rgb.relative_syntax)]),
  ]);
}

function preludeFeatures(prelude) {
  const [rule] = found(prelude, /^\s*@([\w-]+)/g);
  if (!rule) return found(prelude, /:([\w-]+)/g).map((name) => [`:${name}`, lacking(selectors[name])]);
  const conditions = found(prelude, /\(([\w-]+)/g).map((name) => [
    `@${rule} ${name}`,
    lacking(atRules[rule]?.[name]),
  ]);
  return [[`@${rule}`, lacking(atRules[rule])], ...conditions];
}

export function styleFeatures(source) {
  const print = (nesting) => transformSync(source, { loader: "css", supported: { nesting } }).code;
  const css = print(false).replace(/"[^"]*"/g, '""');
  return [
    ...(print(true) === print(false) ? [] : [["nesting", lacking(selectors.nesting)]]),
    ...found(css, /([^{};]+)\{/g).flatMap(preludeFeatures),
    ...found(css, /\{([^{}]*)\}/g).flatMap(declarationFeatures),
  ];
}

function elementFeatures({ tagName, attrs = [], childNodes = [] }) {
  const element = mdn.html.elements[tagName] ?? mdn.svg.elements[tagName];
  const attributes = attrs.flatMap(({ name, value }) => [
    [`[${name}]`, lacking(element?.[name] ?? mdn.html.global_attributes[name])],
    [`[${name}=${value}]`, lacking(element?.[`${name}_${value}`] ?? element?.[name]?.[value])],
  ]);
  return [[`<${tagName}>`, lacking(element)], ...attributes, ...childNodes.flatMap(elementFeatures)];
}

export const markupFeatures = (html) => elementFeatures(parse(html));
