import { quoted } from '../../../actors/printable.js';
import type { Violate } from '../../checker.js';
import type { IrcEntry } from '../codec/index.js';
import { isQuiet, type Link, type LinkModel } from './links.js';

/** Whenever nothing is under way on a link, the servers at its ends know the same network. */
export class AgreementChecker {
  /** For each server, its rows by table and key. */
  private readonly views = new Map<string, Map<string, string>>();
  /** For each link that has been quiet, the rows that have changed at either end since. */
  private readonly changed = new WeakMap<Link, Set<string>>();

  /** With `strict`, topics, modes and statuses count too. */
  constructor(
    private readonly links: LinkModel,
    private readonly strict: boolean,
    private readonly violate: Violate,
  ) {}

  see(entry: IrcEntry): void {
    if (entry.type === 'start') this.views.set(entry.host, new Map());
    if (entry.type !== 'note' || entry.note.type !== 'row') return;
    const { table, key, value } = entry.note;
    if (key.startsWith('&') || (!this.strict && (table === 'modes' || table === 'topics'))) return;
    const row = `${table} ${key}`;
    // Each server sees the tree from its own place in it.
    const isCompared = table === 'users' || (this.strict && table !== 'servers');
    if (value === undefined) this.views.get(entry.host)?.delete(row);
    else this.views.get(entry.host)?.set(row, isCompared ? value : '');
    for (const link of this.links.all.values()) {
      if (link.ends.includes(entry.host)) this.changed.get(link)?.add(row);
    }
  }

  /** Call it only between two steps of the servers. */
  compare(): void {
    for (const link of this.links.all.values()) {
      if (!isQuiet(link) || this.changed.get(link)?.size === 0) continue;
      const [a, b] = link.ends.map((end) => this.views.get(end) ?? new Map<string, string>());
      for (const row of this.changed.get(link) ??
        new Set([...(a?.keys() ?? []), ...(b?.keys() ?? [])])) {
        const values = [a?.get(row), b?.get(row)];
        if (values[0] === values[1]) continue;
        const sides = link.ends.map((end, n) => `${show(values[n])} on ${end}`);
        this.violate('servers-agree', `the row ${quoted(row)} is ${sides.join(', but ')}`);
      }
      this.changed.set(link, new Set());
    }
  }
}

function show(value: string | undefined): string {
  return value === undefined ? 'absent' : value ? quoted(value) : 'present';
}
