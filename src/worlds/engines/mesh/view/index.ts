import type { Entry, Tagged } from '../../../../actors/journal.js';
import type { RunInfo } from '../../../checker.js';
import type { Conversation, Panel, Scene } from '../../../scene.js';
import type { Json, Reporter } from '../../../world.js';
import { Notables } from '../../notables.js';
import { remember, rememberKey } from '../../recent.js';
import { counted } from '../../words.js';
import { RoutingModel } from '../invariants/routing-model.js';
import type { Note, Posted } from '../notes.js';
import { graphOf, tablePanel } from './scene.js';
import { RouteStory } from './story.js';

const MAX_LINES = 50;
const MAX_PENDING = 10_000;
/** No TTL lets a post take more hops. */
const MAX_PATH = 65;

interface Ends {
  readonly source: string;
  readonly destination: string;
}

/** Undefined for a message that carries no part of a user's text or file. */
export type EndsOfPost<M> = (message: M) => Ends | undefined;

export class MeshReporter<M extends Tagged> implements Reporter<M, Note> {
  private readonly model = new RoutingModel();
  private readonly notables = new Notables();
  readonly notable$ = this.notables.event$;
  private readonly routes: RouteStory;
  private readonly counts = { sent: 0, acknowledged: 0, failed: 0, messages: 0, files: 0 };
  private readonly pending = new Map<string, { post: Posted; host: string; share: number }>();
  private readonly lines: Conversation['lines'][number][] = [];
  /** The way that the latest post has gone so far. */
  private path: { readonly ends: string; readonly names: string[] } = { ends: '', names: [] };
  private longestRoute = 0;

  constructor(
    private readonly endsOfPost: EndsOfPost<M>,
    private readonly runInfo: RunInfo,
  ) {
    this.routes = new RouteStory(this.notables, this.model, runInfo.members.length);
  }

  see(entry: Entry<M, Note>): void {
    this.notables.nowMs = entry.t;
    if (entry.type === 'note' && this.notable$.observed) this.tell(entry.host, entry.note);
    this.model.see(entry);
    if (entry.type === 'note') {
      this.seeNote(entry.host, entry.note);
    } else if (entry.type === 'sent') {
      const ends = this.endsOfPost(entry.message);
      if (ends) this.follow(entry.host, ends);
    } else if (entry.type === 'stop') {
      for (const [key, { host }] of this.pending) if (host === entry.host) this.pending.delete(key);
    }
  }

  outcome(): Record<string, Json> {
    return { nodes: this.runInfo.members.length, ...this.counts, longestRoute: this.longestRoute };
  }

  /** Where nobody has anything to say, to find routes is all the work there is. */
  achieved(): boolean {
    return this.counts.sent > 0 ? this.counts.acknowledged > 0 : this.longestRoute > 0;
  }

  summary(): string[] {
    const { sent, acknowledged, failed, messages, files } = this.counts;
    return [
      `${acknowledged} of ${sent} messages and files were acknowledged${failed ? `, and ${failed} failed` : ''}`,
      `The nodes received ${counted(messages, 'message')} and ${counted(files, 'file')}`,
      `The longest route in any node's table had ${counted(this.longestRoute, 'hop')}`,
    ];
  }

  scene(selected: string | undefined): Scene {
    const { model, runInfo, path, lines } = this;
    const owner = selected ?? runInfo.members[0]?.name ?? '';
    const bars = [...this.pending.values()]
      .filter(({ post }) => post.kind === 'file')
      .map(({ post, share }) => ({ label: post.text, value: Math.round(100 * share), max: 100 }));
    const transfers: Panel[] = bars.length > 0 ? [{ kind: 'bars', bars }] : [];
    return [
      graphOf(runInfo.members, model, path.names, owner),
      tablePanel(`routes of ${owner}`, model.tables.get(owner)?.values() ?? [], model.nameOf),
      ...transfers,
      { kind: 'conversation', lines },
    ];
  }

  /** Comes before the model and the counts have seen the note. */
  private tell(member: string, note: Note): void {
    const { notables, model } = this;
    if (note.type === 'routes') {
      this.routes.changing(member, note);
    } else if (note.type === 'left') {
      notables.routine(
        'departures',
        { text: `${member} left the network`, tone: 'dim', member },
        4,
      );
    } else if (note.type === 'settled' && note.failure) {
      const post = this.pending.get(`${member}/${note.serial}`)?.post;
      const what = post?.kind === 'file' ? `the file ${post.text}` : 'a message';
      const text = `${member} gave up on ${what}${post ? ` for ${model.nameOf(post.to)}` : ''}: ${note.failure}`;
      notables.routine('failures', { text, tone: 'bad', member }, 4);
    } else if (note.type === 'received' && (note.kind === 'file' || this.counts.messages === 0)) {
      const what = note.kind === 'file' ? `the file ${note.text}` : 'a first message';
      const text = `${member} received ${what} from ${model.nameOf(note.from)}`;
      notables.routine('files', { text, tone: 'good', member });
    }
  }

  private seeNote(host: string, note: Note): void {
    const { counts, pending, model, lines } = this;
    if (note.type === 'routes') {
      this.routes.changed(host);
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
      if (note.failure) remember(lines, { from: host, text: note.failure, tone: 'bad' }, MAX_LINES);
    } else if (note.type === 'received') {
      counts[note.kind === 'file' ? 'files' : 'messages']++;
      const from = `${model.nameOf(note.from)}→${host}`;
      remember(lines, { from, text: note.text }, MAX_LINES);
    }
  }

  private follow(host: string, { source, destination }: Ends): void {
    const { tables, names, nameOf } = this.model;
    const ends = `${source} ${destination}`;
    const isFirstSight = names.get(source) === host || !names.has(source);
    if (isFirstSight) this.path = { ends, names: [host] };
    const via = tables.get(host)?.get(destination)?.via;
    const isNext = this.path.ends === ends && this.path.names.at(-1) === host;
    if (via && isNext) remember(this.path.names, nameOf(via), MAX_PATH);
  }
}
