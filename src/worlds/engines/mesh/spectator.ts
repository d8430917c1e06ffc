import type { Entry, Tagged } from '../../../actors/journal.js';
import type { Conversation, Panel, Scene } from '../../scene.js';
import type { Json, Reporter, RunInfo } from '../../world.js';
import { remember, rememberKey } from '../recent.js';
import { Atlas } from './atlas.js';
import type { Dialect, Hop } from './dialect.js';
import type { Note, Posted } from './notes.js';
import { graphOf, tablePanel } from './scene.js';

const MAX_LINES = 50;
const MAX_PENDING = 10_000;

export class MeshReporter<M extends Tagged> implements Reporter<M, Note> {
  private readonly atlas = new Atlas();
  private readonly counts = { sent: 0, acknowledged: 0, failed: 0, messages: 0, files: 0 };
  private readonly pending = new Map<string, { post: Posted; host: string; share: number }>();
  private readonly lines: Conversation['lines'][number][] = [];
  /** The way that the latest post has gone so far. */
  private trail: { readonly journey: string; readonly names: string[] } = {
    journey: '',
    names: [],
  };
  private longestRoute = 0;

  constructor(
    private readonly dialect: Dialect<M>,
    private readonly runInfo: RunInfo,
  ) {}

  see(entry: Entry<M, Note>): void {
    this.atlas.see(entry);
    if (entry.type === 'note') {
      this.seeNote(entry.host, entry.note);
    } else if (entry.type === 'sent') {
      const hop = this.dialect.hopOf(entry.message);
      if (hop?.isPost) this.follow(entry.host, hop);
    } else if (entry.type === 'stop') {
      for (const [key, { host }] of this.pending) if (host === entry.host) this.pending.delete(key);
    }
  }

  outcome(): Record<string, Json> {
    return { nodes: this.runInfo.members.length, ...this.counts, longestRoute: this.longestRoute };
  }

  summary(): string[] {
    const { sent, acknowledged, failed, messages, files } = this.counts;
    return [
      `${acknowledged} of ${sent} posts were acknowledged${failed ? `, and ${failed} failed` : ''}`,
      `arrived: ${messages} as text${files ? `, ${files} as a file` : ''}`,
      `hops in the longest route that a node believed in: ${this.longestRoute}`,
    ];
  }

  scene(selected: string | undefined): Scene {
    const { atlas, runInfo, trail, lines } = this;
    const owner = selected ?? runInfo.members[0]?.name ?? '';
    const bars = [...this.pending.values()]
      .filter(({ post }) => post.kind === 'file')
      .map(({ post, share }) => ({ label: post.text, value: Math.round(100 * share), max: 100 }));
    const transfers: Panel[] = bars.length > 0 ? [{ kind: 'bars', bars }] : [];
    return [
      graphOf(runInfo.members, atlas, trail.names, owner),
      tablePanel(`routes of ${owner}`, atlas.tables.get(owner)?.values() ?? [], atlas.nameOf),
      ...transfers,
      { kind: 'conversation', lines },
    ];
  }

  private seeNote(host: string, note: Note): void {
    const { counts, pending, atlas } = this;
    if (note.type === 'routes') {
      for (const { distance } of note.changed)
        this.longestRoute = Math.max(this.longestRoute, distance);
    } else if (note.type === 'posted') {
      counts.sent++;
      rememberKey(pending, `${host}/${note.serial}`, { post: note, host, share: 0 }, MAX_PENDING);
    } else if (note.type === 'progress') {
      const transfer = pending.get(`${host}/${note.serial}`);
      if (transfer) transfer.share = note.share;
    } else if (note.type === 'settled') {
      counts[note.failure ? 'failed' : 'acknowledged']++;
      pending.delete(`${host}/${note.serial}`);
      if (note.failure)
        remember(this.lines, { from: host, text: note.failure, tone: 'bad' }, MAX_LINES);
    } else if (note.type === 'received') {
      counts[note.kind === 'file' ? 'files' : 'messages']++;
      remember(
        this.lines,
        { from: `${atlas.nameOf(note.from)}→${host}`, text: note.text },
        MAX_LINES,
      );
    }
  }

  private follow(host: string, { source, destination }: Hop): void {
    const { tables, names, nameOf } = this.atlas;
    const journey = `${source} ${destination}`;
    const isFirstSight = names.get(source) === host || !names.has(source);
    if (isFirstSight) this.trail = { journey, names: [host] };
    const via = tables.get(host)?.get(destination)?.via;
    const isNext = this.trail.journey === journey && this.trail.names.at(-1) === host;
    if (via && isNext) remember(this.trail.names, nameOf(via), this.dialect.ttl.first + 1);
  }
}
