import { isMachineSnapshot, type AnyActorRef, type StateValue } from 'xstate';
import { describeValue } from '../../lab/describe.js';
import { clip, fit, run, wrap, type Line, type Size } from '../line.js';
import { windowStart } from '../panels/grid.js';
import { isolating, type Show } from './show.js';

/** A machine, or a member that has none running. */
export interface ActorRow {
  /** Stays the same through a rewind. */
  readonly key: string;
  readonly label: string;
  /** Whose traffic and link it stands for: its host, or for a server's session the client. */
  readonly party: string;
  readonly actor?: AnyActorRef;
}

/** The bots first, since a server may have a session for each of thousands. */
export function actorRows({ plan, run: cast }: Show): ActorRow[] {
  const bots: ActorRow[] = [];
  const servers: ActorRow[] = [];
  for (const { name: host, bot } of plan.roles) {
    const rows = bot === undefined ? servers : bots;
    const actors = cast?.running.get(host)?.host.actors;
    const first = rows.length;
    if (bot === undefined || !actors?.size) rows.push({ key: host, label: host, party: host });
    for (const [actor, name] of actors ?? []) {
      const client = bot === undefined ? / for (\S+)$/.exec(name)?.[1] : undefined;
      if (rows.length === first) rows.push({ key: host, label: host, party: host, actor });
      else
        rows.push({
          key: `${host}/${name}`,
          label: ` ${client ?? name}`,
          party: client ?? host,
          actor,
        });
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
  const labelWidth = Math.min(
    Math.max(0, ...shown.map(({ label }) => run(label).width)),
    Math.floor(size.width / 2),
  );
  const lines = shown.map((row) => {
    const isCut = show.run?.venue.partitions.has(isolating(row.party));
    const mark = run(row === selected ? '>' : isCut ? 'x' : ' ', isCut ? 'bad' : 'accent');
    const state = run(
      isCut ? 'cut off' : stateOf(show, row, size.width - labelWidth - 2),
      isCut ? 'bad' : row.actor ? 'info' : 'dim',
    );
    return clip(
      [
        mark,
        ...fit([{ ...run(row.label), inverse: row === selected }], labelWidth),
        run(' '),
        state,
      ],
      size.width,
    );
  });
  return [[run(' Actors', 'accent'), run(` ${rows.length}`, 'dim')], ...lines];
}

function stateOf({ run: cast }: Show, { actor, key }: ActorRow, width: number): string {
  const snapshot: unknown = actor?.getSnapshot();
  if (!isMachineSnapshot(snapshot))
    return !cast ? '' : cast.verdicts.has(key) ? 'done' : cast.running.has(key) ? 'up' : 'down';
  const value: StateValue = snapshot.value;
  const full = pathsOf(value);
  return (full.join().length <= width ? full : full.map((path) => path.replace(/.*\./, ''))).join(
    ',',
  );
}

function pathsOf(value: StateValue | undefined): string[] {
  if (typeof value !== 'object') return value === undefined ? [] : [value];
  return Object.entries(value).flatMap(([key, child]) => {
    const paths = pathsOf(child);
    return paths.length > 0 ? paths.map((path) => `${key}.${path}`) : [key];
  });
}

/** A machine's own data, without the functions and objects that it was handed. */
export function drawContext(show: Show, row: ActorRow, { width, height }: Size): Line[] {
  const snapshot: unknown = row.actor?.getSnapshot();
  if (!isMachineSnapshot(snapshot))
    return wrap(
      [run(show.run?.verdicts.get(row.key)?.text ?? 'no machine is running', 'dim')],
      width,
    );
  const context: unknown = snapshot.context;
  const fields = Object.entries(context ?? {})
    .map(([key, value]) => ({ key, text: describeValue(value) }))
    .filter(({ text }) => !/^(fn|undefined|\([A-Z]\w*\))$/.test(text))
    .map(({ key, text }) => [run(`${key} `, 'dim'), run(`${text}  `)]);
  // The short fields first: in a low pane, a long one would push all others out.
  const lines =
    fields.length <= height
      ? fields
      : [fields.sort((a, b) => (a[1]?.width ?? 0) - (b[1]?.width ?? 0)).flat()];
  const wrapped = lines.flatMap((line) => wrap(line, width));
  return wrapped.length <= height || lines.length === 1
    ? wrapped.slice(0, height)
    : lines.map((line) => clip(line, width));
}
