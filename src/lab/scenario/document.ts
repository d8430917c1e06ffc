import {
  LineCounter,
  isMap,
  isNode,
  isScalar,
  isSeq,
  parseDocument as parseYaml,
  visit,
  type Node,
  type YAMLError,
  type YAMLMap,
} from 'yaml';
import { InputError } from '../input-error.js';
import type { Path } from './validate.js';

export const MAX_DEPTH = 32;
/** Text in a block may be indented as it likes, so this bound is wider. */
export const MAX_INDENTS = 100;
export const MAX_KEYS = 1000;
export const MAX_ALIASES = 100;

export interface Document {
  readonly value: unknown;
  /** The line of the value at a path, or of the nearest one above it. */
  readonly lineOf: (path: Path) => number;
}

/** Reads YAML, or JSON, which is a part of it. */
export function parseDocument(written: string, name: string): Document {
  const text = unpasted(written);
  if (depthOf(text) > MAX_DEPTH)
    throw new InputError(`${name}: nested more than ${MAX_DEPTH} deep`);
  if (indentsOf(text) > MAX_INDENTS)
    throw new InputError(`${name}: indented more than ${MAX_INDENTS} levels deep`);
  const lineCounter = new LineCounter();
  const document = parseYaml(text, {
    lineCounter,
    prettyErrors: false,
    merge: true,
    // The library compares each key with all before it.
    uniqueKeys: false,
    logLevel: 'error',
  });
  const lineAt = (offset = 0): number => Math.max(1, lineCounter.linePos(offset).line);
  const [error] = document.errors;
  if (error) throw new InputError(`${name}:${lineAt(error.pos[0])}: ${plainly(error)}`);
  visit(document, {
    Map(_, map) {
      const [node, problem] = faultIn(map) ?? [];
      if (node) throw new InputError(`${name}:${lineAt(node.range?.[0])}: ${problem}`);
    },
  });
  if (document.contents === null) throw new InputError(`${name} is empty`);
  const lineOf = (path: Path): number => {
    const parent = document.getIn(path.slice(0, -1), true);
    const step = path.at(-1);
    let node: unknown;
    if (isMap(parent))
      node = parent.items.find(({ key }) => isScalar(key) && key.value === step)?.key;
    else if (isSeq(parent) && typeof step === 'number') node = parent.items[step];
    if (isNode(node)) return lineAt(node.range?.[0]);
    return path.length > 0 ? lineOf(path.slice(0, -1)) : 1;
  };
  try {
    const value: unknown = document.toJS({ maxAliasCount: MAX_ALIASES });
    // An alias inside its own anchor makes a value with no end.
    JSON.stringify(value);
    if (!isMap(document.contents)) return { value, lineOf };
    // A key with nothing after it, such as `faults:`, is as good as absent.
    const given = Object.entries(value ?? {}).filter(([, each]) => each !== null);
    return { value: Object.fromEntries(given), lineOf };
  } catch (cause) {
    const unresolved = cause instanceof Error && cause.message.startsWith('Unresolved');
    throw new InputError(`${name}: ${unresolved ? cause.message : 'its aliases expand too far'}`);
  }
}

function plainly({ code, message }: YAMLError): string {
  return code === 'MULTIPLE_DOCS' ? 'a second document begins here, and a file holds one' : message;
}

function faultIn(map: YAMLMap): [Node, string] | undefined {
  if (map.items.length > MAX_KEYS) return [map, `a map has more than ${MAX_KEYS} keys`];
  const seen = new Set<unknown>();
  for (const { key } of map.items) {
    if (!isScalar(key)) continue;
    if (seen.has(key.value))
      return [key, `the key "${String(key.value).slice(0, 64)}" is given twice`];
    seen.add(key.value);
  }
  return undefined;
}

/** Undoes what copying from a page adds: no-break spaces, a code fence, JSON's comment lines. */
function unpasted(text: string): string {
  return text
    .replace(/(?<=^|[:,{[-])[ \u00a0]+/gm, (spaces) => ' '.repeat(spaces.length))
    .replace(/^(```\w*|\/\/.*)$/gm, '');
}

/** A cheap bound on nesting, taken before the parser recurses. */
function depthOf(text: string): number {
  let depth = 0;
  let deepest = 0;
  for (const [token] of text.matchAll(/"(?:[^"\\\n]|\\.){0,4096}"|[[\]{}]|^(?: *[-?] )+/gm)) {
    if (token === '[' || token === '{') depth++;
    else if (token === ']' || token === '}') depth = Math.max(0, depth - 1);
    else if (!token.startsWith('"')) deepest = Math.max(deepest, token.replaceAll(' ', '').length);
    deepest = Math.max(deepest, depth);
  }
  return deepest;
}

/** The most lines in a row, each indented further than the one that it belongs to. */
function indentsOf(text: string): number {
  const indents: number[] = [];
  let deepest = 0;
  for (const [{ length }] of text.matchAll(/^ *(?=[^\s#])/gm)) {
    while ((indents.at(-1) ?? -1) >= length) indents.pop();
    deepest = Math.max(deepest, indents.push(length));
  }
  return deepest;
}
