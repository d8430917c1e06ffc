import type { Entry, Mishap } from '../../actors/journal.js';
import { describeMishap } from '../../lab/describe.js';
import type { Plan } from '../../lab/scenario/plan.js';
import { remember, rememberKey } from '../../worlds/engines/recent.js';
import { describeEntry } from '../../lab/story/entry.js';
import { clip, fit, run, widest, wrap, type Line, type Size } from '../line.js';

/** Rows kept of all traffic, and for each party; and the strangers that rows are kept for. */
const ALL_ROWS = 200;
const ROWS_EACH = 60;
const MAX_STRANGERS = 1000;
/** An `exit` is told by the `finish` before it. */
const UNSHOWN = new Set(['event', 'note', 'start', 'exit']);

interface Row {
  readonly entry: Entry;
  mishap?: Mishap;
}

function partiesOf(entry: Entry): readonly string[] {
  if ('cut' in entry) return entry.cut.from;
  return 'peer' in entry ? [entry.host, entry.peer] : [entry.host];
}

/** The latest traffic, for everyone and for each party. Its memory does not grow with time. */
export class Traffic {
  private readonly all: Row[] = [];
  private readonly byParty = new Map<string, Row[]>();
  private readonly members: ReadonlySet<string>;

  constructor(private readonly plan: Plan) {
    this.members = new Set(plan.roles.map(({ name }) => name));
  }

  readonly add = (entry: Entry): void => {
    const last = this.all.at(-1);
    if (entry.type === 'mishap' && last?.entry.type === 'sent' && last.entry.host === entry.host) {
      last.mishap = entry.mishap;
    } else if (this.isShown(entry)) {
      const row = { entry };
      remember(this.all, row, ALL_ROWS);
      for (const party of partiesOf(entry)) {
        const rows =
          this.byParty.get(party) ??
          rememberKey(this.byParty, party, [], this.members.size + MAX_STRANGERS);
        remember(rows, row, ROWS_EACH);
      }
    }
  };

  /** The newest rows that fit: one party's or everyone's, decoded or as bytes. */
  draw(party: string | undefined, raw: boolean, { width, height }: Size): Line[] {
    const rows = (party === undefined ? this.all : (this.byParty.get(party) ?? []))
      .filter(({ entry }) => entry.type !== (raw ? 'heard' : 'read'))
      .slice(-height);
    const { world } = this.plan.worldModule;
    const parts = rows.map((row) => ({ ...row, ...describeEntry(world, row.entry, raw) }));
    const whoWidth = Math.min(Math.floor(width * 0.4), widest(parts.map(({ who }) => [run(who)])));
    const lines = parts.flatMap(({ entry, mishap, who, what, tone }) => {
      const mark = mishap ? [run(`[${describeMishap(mishap)}] `, 'warn')] : [];
      const time = run(`${(entry.t / 1000).toFixed(3).padStart(7)} `, 'dim');
      const ends = fit([run(who, 'info')], whoWidth);
      const line = [time, ...ends, run(' '), ...mark, run(what, tone)];
      // Whoever has selected an entrant wants all that it was shown.
      return entry.type === 'decision' && party !== undefined
        ? wrap(line, width)
        : [clip(line, width)];
    });
    return lines.slice(Math.max(0, lines.length - height));
  }

  /** A message is shown once: as its sender's, or as its receiver's if the sender is a stranger. */
  private isShown(entry: Entry): boolean {
    if (UNSHOWN.has(entry.type)) return false;
    const isEcho =
      entry.type === 'read' ||
      entry.type === 'heard' ||
      (entry.type === 'open' && !entry.dialled) ||
      (entry.type === 'close' && entry.by === 'peer');
    return !isEcho || !this.members.has(entry.peer);
  }
}
