import { isMachineSnapshot, type AnyActorRef } from 'xstate';
import { describeValue } from '../../lab/describe.js';
import type { Run } from '../../lab/run/run.js';
import { clip, fit, run, runOf, widest, widthOf, wrap, type Line, type Size } from '../line.js';
import { windowStart } from '../panels/grid.js';
import { isolating, type Show } from './show.js';

const LONG_FIELD = 24;
const MAX_FIELDS = 20;

/** A machine, or a member that has none running. */
export interface ActorRow {
  /** Stays the same through a rewind. */
  readonly key: string;
  readonly label: string;
  /** Whose traffic and link it stands for: its host, or for a server's session the client. */
  readonly party: string;
  readonly actor?: AnyActorRef;
}

/**
 * The bots first, since a server may have a session for each of thousands. A bot shows its further
 * machines only while `selected` is one of its rows.
 */
export function actorRows({ plan, run }: Show, selected: string | undefined): ActorRow[] {
  const bots: ActorRow[] = [];
  const servers: ActorRow[] = [];
  for (const { name: host, bot } of plan.roles) {
    const rows = bot === undefined ? servers : bots;
    const actors = run?.running.get(host)?.host.actors;
    const own = { key: host, label: host, party: host };
    const first = rows.length;
    if (bot === undefined || !actors?.size) rows.push(own);
    for (const [actor, name] of actors ?? []) {
      const client = bot === undefined ? / for (\S+)$/.exec(name)?.[1] : undefined;
      const nested = { key: `${host}/${name}`, label: ` ${client ?? name}`, party: client ?? host };
      rows.push({ ...(rows.length === first ? own : nested), actor });
      if (bot !== undefined && selected !== host && !selected?.startsWith(`${host}/`)) break;
    }
  }
  return bots.concat(servers);
}

export function drawActors(
  show: Show,
  rows: readonly ActorRow[],
  selected: ActorRow | undefined,
  size: Size,
): Line[] {
  const height = size.height - 1;
  const top = windowStart(selected ? rows.indexOf(selected) : 0, height, rows.length);
  const shown = rows.slice(top, top + height);
  const labels = shown.map((row) => labelOf(show, row, row === selected));
  const labelWidth = Math.min(widest(labels), Math.floor(size.width * 0.6));
  let current = 0;
  const lines: Line[] = [];
  for (const [n, row] of shown.entries()) {
    const isCut = show.run?.environment.partitions.has(isolating(row.party));
    const mark = run(row === selected ? '>' : isCut ? 'x' : ' ', isCut ? 'bad' : 'accent');
    const room = size.width - labelWidth - 2;
    const state = run(
      isCut ? 'cut off' : stateOf(show, row, room),
      isCut ? 'bad' : row.actor ? 'info' : 'dim',
    );
    const label = labels[n] ?? [];
    if (row === selected) current = lines.length;
    if (state.width <= room && widthOf(label) <= labelWidth)
      lines.push([mark, ...fit(label, labelWidth), run(' '), state]);
    else lines.push(...wrap([mark, ...label, run(' '), state], size.width));
  }
  const first = windowStart(current, height, lines.length);
  const title = [run(' Actors', 'accent'), run(` ${rows.length}`, 'dim')];
  return [title, ...lines.slice(first, first + height)];
}

/** A member has the mark that stands for it on the map. */
function labelOf({ monitor }: Show, { key, label, party }: ActorRow, inverse: boolean): Line {
  const mark = key === party ? monitor.reporter.markOf?.(party) : undefined;
  return [...(mark ? [runOf(mark), run(' ')] : []), { ...run(label), inverse }];
}

function stateOf({ run }: Show, { actor, key }: ActorRow, width: number): string {
  const snapshot: unknown = actor?.getSnapshot();
  if (!isMachineSnapshot(snapshot)) return run ? lifeOf(run, key) : '';
  const full = pathsOf(snapshot.value);
  const paths =
    full.join(', ').length <= width ? full : full.map((path) => path.replace(/.*\./, ''));
  return paths.join(', ');
}

function lifeOf({ verdicts, running, plan, environment }: Run, host: string): string {
  if (verdicts.has(host) || running.has(host)) return verdicts.has(host) ? 'done' : 'up';
  const startMs = plan.roles.find(({ name }) => name === host)?.startMs ?? 0;
  return environment.clock.now() <= startMs ? 'not started' : 'down';
}

function pathsOf(value: unknown): string[] {
  if (typeof value === 'string') return [value];
  return Object.entries(value ?? {}).flatMap(([key, child]) => {
    const paths = pathsOf(child);
    return paths.length > 0 ? paths.map((path) => `${key}.${path}`) : [key];
  });
}

/** A machine's own data, without the functions and objects that it was handed. */
export function drawContext(show: Show, row: ActorRow, { width, height }: Size): Line[] {
  const snapshot: unknown = row.actor?.getSnapshot();
  if (!isMachineSnapshot(snapshot))
    return wrap(
      [
        run(
          show.run?.verdicts.get(row.key)?.text ??
            'This row is a host, which has no context. Its machines have rows of their own.',
          'dim',
        ),
      ],
      width,
    );
  const context: unknown = snapshot.context;
  const fields = fieldsOf(context);
  if (fields.length <= height) return fields.map((field) => clip(field, width));
  // In a low pane the fields run on, the short ones first, so that a long one hides no others.
  const lines: Line[] = [];
  for (const field of fields.sort((a, b) => widthOf(a) - widthOf(b))) {
    const joined = [...(lines.at(-1) ?? []), run('  '), ...field];
    if (lines.length > 0 && widthOf(joined) <= width) lines[lines.length - 1] = joined;
    else lines.push(clip(field, width));
  }
  return lines.slice(0, height);
}

/** A large object at the top level gives its own fields, in its place. */
function fieldsOf(context: unknown, nested = false): Line[] {
  return Object.entries(context ?? {}).flatMap(([key, value]) => {
    const text = describeValue(value);
    if (/^(fn|undefined|\([A-Z_]\w*\))$/.test(text)) return [];
    const opens = !nested && text.startsWith('{') && text.length > LONG_FIELD;
    return opens
      ? fieldsOf(value, true).slice(0, MAX_FIELDS)
      : [[run(`${key} `, 'dim'), run(text)]];
  });
}
