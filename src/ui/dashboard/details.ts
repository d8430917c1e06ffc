import { describeValue } from '../../lab/describe.js';
import { describeRow, piecesOf } from '../../lab/story/row.js';
import type { TrafficRow } from '../../lab/story/traffic.js';
import type { World } from '../../worlds/world.js';
import { run, type Line } from '../line.js';

// A message or a context in full.

/** The most lines of fields, and the most of bytes. */
const MAX_LINES = 5000;
const MAX_DEPTH = 12;
const BYTES_A_LINE = 16;
/** A longer text goes on in further lines, since a `run` holds only so much. */
const TEXT_A_LINE = /.{1,900}/gsu;
/** A value that `describeValue` gives whole and briefly stays on its key's line. */
const SHORT = 60;

export function messageLines(world: World, row: TrafficRow): Line[] {
  const { entry } = row;
  const { atMs, who, fault, what, tone } = describeRow(world, row);
  const pieces = piecesOf(row);
  const bytes = 'bytes' in entry ? entry.bytes : undefined;
  return [
    [run(`${(atMs / 1000).toFixed(3)} s  `, 'dim'), run(who, 'info')],
    ...(fault ? [[run(`[${fault}]${pieces ? ` arrived as ${pieces}` : ''}`, 'warn')]] : []),
    ...(what.match(TEXT_A_LINE) ?? []).map((text) => [run(text, tone)]),
    ...('message' in entry ? [[], [run('Fields', 'accent')], ...valueLines(entry.message)] : []),
    ...(bytes ? [[], [run(`${bytes.length} bytes`, 'accent')], ...limited(hexDump(bytes))] : []),
  ];
}

/** Plain data as an indented list. Objects of a class show only that class, so a Secret shows nothing. */
export function valueLines(value: unknown): Line[] {
  return limited(fieldLines(value, 0));
}

function* fieldLines(value: unknown, depth: number): Generator<Line> {
  for (const [key, field] of fieldsOf(value) ?? []) {
    if (typeof field === 'function' || field === undefined) continue;
    const label = run(`${'  '.repeat(depth)}${key} `, 'dim');
    const short = describeValue(field);
    const isWhole = short.length <= SHORT && !/…|\(\d+ (items|bytes)\)/.test(short);
    if (typeof field === 'string' && !isWhole) {
      const [first = '', ...rest] = JSON.stringify(field).match(TEXT_A_LINE) ?? [];
      yield* [[label, run(first)], ...rest.map((text) => [run(text)])];
    } else if (Buffer.isBuffer(field) && !isWhole) {
      yield [label, run(short)];
      yield* hexDump(field);
    } else if (isWhole || depth === MAX_DEPTH || !fieldsOf(field)) {
      yield [label, run(short)];
    } else {
      yield [label];
      yield* fieldLines(field, depth + 1);
    }
  }
}

function fieldsOf(value: unknown): [string, unknown][] | undefined {
  if (value instanceof Map)
    return Array.from(value, ([key, item]): [string, unknown] => [describeValue(key), item]);
  if (value instanceof Set) return Object.entries([...value]);
  if (typeof value !== 'object' || value === null) return undefined;
  const isPlain = Array.isArray(value) || Object.getPrototypeOf(value) === Object.prototype;
  return isPlain ? Object.entries(value) : undefined;
}

function* hexDump(bytes: Buffer): Generator<Line> {
  for (let at = 0; at < bytes.length; at += BYTES_A_LINE) {
    const part = bytes.subarray(at, at + BYTES_A_LINE);
    const hex = part.toString('hex').replace(/../g, '$& ');
    yield [
      run(`${at.toString(16).padStart(6, '0')}  `, 'dim'),
      run(hex.padEnd(3 * BYTES_A_LINE + 1)),
      run(part.toString('latin1').replace(/[^ -~]/g, '.'), 'info'),
    ];
  }
}

function limited(lines: Iterable<Line>): Line[] {
  const kept: Line[] = [];
  for (const line of lines) {
    if (kept.push(line) < MAX_LINES) continue;
    return [...kept, [run(`Only the first ${MAX_LINES} lines are shown.`, 'warn')]];
  }
  return kept;
}
