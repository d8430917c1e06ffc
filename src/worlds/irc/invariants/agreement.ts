import { quoted } from '../../../actors/printable.js';
import type { Violate } from '../../checker.js';
import type { Note } from '../notes.js';
import { fold } from './lines.js';
import { isQuiet, type Link, type LinkModel } from './links.js';
import type { ServerModel } from './model.js';
import type { ServerChecker } from './server-checker.js';

/** A server's tables, by table and key. */
type Rows = Map<string, string>;

/**
 * Whenever nothing is under way on a link, the servers at its ends know the same network: by what
 * each has read, and by what each notes of its tables, if it does.
 */
export class AgreementChecker {
  private readonly noted = new Map<string, Rows>();
  /** How far both ends had come when a link was last compared. */
  private readonly compared = new WeakMap<Link, number>();

  /** With `strict`, topics, modes and statuses count too. */
  constructor(
    private readonly links: LinkModel,
    private readonly checkers: ReadonlyMap<string, ServerChecker>,
    private readonly strict: boolean,
    private readonly violate: Violate,
  ) {}

  forget(host: string): void {
    this.noted.delete(host);
  }

  note(host: string, note: Note): void {
    if (note.type !== 'row') return;
    const rows = this.noted.get(host) ?? new Map<string, string>();
    this.noted.set(host, rows);
    this.put(rows, note.table, note.key, note.value);
  }

  /** Call it only between two steps of the servers. */
  compare(): void {
    for (const link of this.links.all.values()) {
      const [a, b] = link.ends.map((end) => this.checkers.get(end));
      if (!a || !b || !isQuiet(link) || this.compared.get(link) === a.changes + b.changes) continue;
      this.compared.set(link, a.changes + b.changes);
      const noted = link.ends.map((end) => this.noted.get(end));
      const isKnown = [a, b].every(
        ({ isLost, model }) => !isLost && model.doubtMs === undefined && model.isAnswered,
      );
      if (!this.differ(link, noted) && isKnown)
        this.differ(link, [this.rowsOf(a.model), this.rowsOf(b.model)]);
    }
  }

  private differ({ ends }: Link, [a, b]: (Rows | undefined)[]): boolean {
    if (!a || !b) return false;
    const rows = [...new Set([...a.keys(), ...b.keys()])].filter(
      (row) => a.get(row) !== b.get(row),
    );
    for (const row of rows) {
      const sides = `${show(a.get(row))} on ${ends[0]}, but ${show(b.get(row))} on ${ends[1]}`;
      this.violate('servers-agree', `the row ${quoted(row)} is ${sides}`);
    }
    return rows.length > 0;
  }

  private rowsOf({ servers, users, channels }: ServerModel): Rows {
    const rows: Rows = new Map();
    for (const key of servers.keys()) this.put(rows, 'servers', key, '');
    for (const [key, { server }] of users) this.put(rows, 'users', key, server.name);
    for (const [key, { members, modes, bans, topic }] of channels) {
      for (const [{ nick }, statuses] of members)
        this.put(rows, 'members', `${key} ${fold(nick)}`, [...statuses].sort().join(''));
      this.put(rows, 'modes', key, [...modes, ...bans].map(String).sort().join(' '));
      this.put(rows, 'topics', key, topic);
    }
    return rows;
  }

  private put(rows: Rows, table: string, key: string, value: string | undefined): void {
    if (key.startsWith('&') || (!this.strict && (table === 'modes' || table === 'topics'))) return;
    // Each server sees the tree from its own place in it.
    const isCompared = table === 'users' || (this.strict && table !== 'servers');
    if (value === undefined) rows.delete(`${table} ${key}`);
    else rows.set(`${table} ${key}`, isCompared ? value : '');
  }
}

function show(value: string | undefined): string {
  return value === undefined ? 'absent' : value ? quoted(value) : 'present';
}
