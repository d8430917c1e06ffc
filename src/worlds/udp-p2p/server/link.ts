import { filter, map, merge, Subject, take, takeUntil, type Observable } from 'rxjs';
import type { Files } from '../../../actors/files.js';
import type { Host } from '../../../actors/host.js';
import type { RunningMachine } from '../../../actors/machine.js';
import { ofType, silence } from '../../../actors/operators.js';
import type { Transfers } from '../../engines/console/transfers.js';
import type { Note } from '../../engines/stop-and-wait/notes.js';
import type { Damaged, Kind, Packet } from '../codec/index.js';
import { FILE, fingerprintOf } from '../notes.js';
import { HEARTBEAT_MS, MAX_TEXT_BYTES, TEXT_RULE, type Job } from '../rules.js';
import type { Settings } from '../settings.js';
import { connection, isData } from './connection.js';
import { writeFiles } from './file-writer.js';
import { inbox } from './inbox.js';
import { outbox, type OutboxEvent } from './outbox.js';

const MAX_JOBS = 64;
/** What shows, besides data, that the peer is there. */
const ALIVE = new Set(['connected', 'heartbeat', 'damaged']);

/** What a link is built from. */
export const PARTS = { connection, inbox, heartbeatMs: HEARTBEAT_MS };

export type LinkEvent =
  | Note
  | { type: 'connected'; peer: string }
  /** A job has been acknowledged to its end. `file` names a file and its recipient. */
  | { type: 'sent'; file?: string }
  /** The link is over, and says how. */
  | { type: 'ended'; text: string };

/** What a link has from its node. */
interface LinkInput {
  readonly settings: Settings;
  readonly parts: typeof PARTS;
  readonly files: Files;
  readonly transfers: Transfers;
}

const roomOf = (isFile: boolean) => (isFile ? { room: FILE } : {});

/** All between this node and one other: a connection, or the try for one, and what it carries. */
export class PeerLink {
  readonly heard$ = new Subject<Packet | Damaged>();
  readonly order$ = new Subject<{ type: 'connect' | 'disconnect' }>();
  readonly send$ = new Subject<Packet>();
  readonly event$ = new Subject<LinkEvent>();
  readonly connection: RunningMachine<typeof connection>;
  private readonly job$ = new Subject<OutboxEvent>();
  private readonly texts: RunningMachine<typeof outbox>;
  private readonly files: RunningMachine<typeof outbox>;
  private inbox: RunningMachine<typeof inbox> | undefined;
  /** Those that are not acknowledged. They outlive a connection, and start afresh in the next. */
  private readonly jobs: Job[] = [];

  constructor(
    private readonly host: Host<Note>,
    readonly peer: string,
    private readonly input: LinkInput,
  ) {
    const { parts } = input;
    // A node that restarts must not open with the number that it had before.
    const sequence = 1 + (host.secrets.bytes(4).readUInt32BE() >>> 2);
    this.connection = host.run(parts.connection, {
      name: `connection with ${peer}`,
      input: { sequence },
    });
    this.texts = this.runOutbox('texts', 'ack', 'err');
    this.files = this.runOutbox('files', 'fileAck', 'fileErr');
    const { emitted$, ended$ } = this.connection;
    const life$ = merge(this.heard$, emitted$).pipe(
      filter((each) => isData(each) || ALIVE.has(each.type)),
    );
    // Data matters to the connection only in its handshake, and as an answer to a heartbeat.
    const isAlive = (): boolean => this.connection.snapshot.matches({ connected: 'alive' });
    const numbered$ = this.texts.emitted$.pipe(ofType('send'));
    this.connection.receive(
      this.heard$.pipe(filter((each) => !isData(each) || !isAlive())),
      life$.pipe(silence(parts.heartbeatMs, host.clock)),
      numbered$.pipe(map(({ message: { sequence } }) => ({ type: 'numbered', sequence }))),
      this.order$,
    );
    host.subscribe(emitted$, (effect) => {
      if (effect.type === 'send') this.send$.next(effect.message);
      else if (effect.type === 'connected') this.begin(effect.theirs);
      else if (effect.type === 'lost') this.lose();
    });
    host.subscribe(merge(emitted$.pipe(ofType('closed')), ended$).pipe(take(1)), (byPeer) => {
      const how = this.connection.snapshot.matches('closed') ? 'disconnected from' : 'cannot reach';
      const text = `${byPeer ? `${peer} disconnected` : `${how} ${peer}`}${this.failure}`;
      this.part(text, false);
      this.event$.next({ type: 'ended', text });
    });
  }

  get isConnected(): boolean {
    return this.connection.snapshot.matches('connected');
  }

  /** Whether it is connected, or has been and is trying again. */
  get isPeer(): boolean {
    return this.inbox !== undefined && !this.isEnding;
  }

  /** Whether it has half a text or half a file. */
  get isReceiving(): boolean {
    const snapshot = this.inbox?.snapshot;
    if (snapshot?.status !== 'active') return false;
    return snapshot.context.text.length > 0 || snapshot.matches('receivingFile');
  }

  /** Sends it now, or once there is a connection. Returns the reason if it cannot be sent. */
  add(job: Job): string | undefined {
    const { type, bytes } = job;
    const alike = this.jobs.filter((each) => (each.type === 'file') === (type === 'file'));
    if (this.isEnding) return `not sent: the connection with ${this.peer} is closing`;
    if (type === 'text' && bytes.length > MAX_TEXT_BYTES) return `not sent: ${TEXT_RULE}`;
    if (alike.length >= MAX_JOBS) return `not sent to ${this.peer}: ${MAX_JOBS} are still waiting`;
    this.jobs.push(job);
    if (this.isConnected) this.offer(job);
    return undefined;
  }

  disconnect(): void {
    this.order$.next({ type: 'disconnect' });
  }

  private get isEnding(): boolean {
    const { snapshot } = this.connection;
    return snapshot.matches('closing') || snapshot.matches('lingering');
  }

  private get failure(): string {
    return this.jobs.length > 0 || this.isReceiving ? ', and a transfer failed' : '';
  }

  private firstJob(isFile: boolean): Job | undefined {
    return this.jobs.find(({ type }) => (type === 'file') === isFile);
  }

  private offer(job: Job): void {
    const { type, bytes } = job;
    if (type === 'fragmentSize') this.job$.next({ type: 'resize', size: Number(bytes) });
    else {
      const text = type === 'file' ? `${job.name}: ${fingerprintOf(bytes)}` : String(bytes);
      this.tell({ type: 'said', peers: [this.peer], text, ...roomOf(type === 'file') });
    }
    this.job$.next({ type: 'add', job });
  }

  private heard(...kinds: Kind[]): Observable<Packet> {
    const wanted = new Set<string>(kinds);
    return this.heard$.pipe(filter((each): each is Packet => wanted.has(each.type)));
  }

  private runOutbox(what: 'texts' | 'files', ...answers: Kind[]): RunningMachine<typeof outbox> {
    const { host, peer, connection } = this;
    const isFiles = what === 'files';
    const input = { size: this.input.settings.fragmentSize, rests: isFiles };
    const job$ = this.job$.pipe(
      filter((each) => each.type === 'resize' || (each.job.type === 'file') === isFiles),
    );
    const milestone$ = connection.emitted$.pipe(ofType('connected', 'over'));
    const running = host.run(outbox, { name: `${what} to ${peer}`, input });
    host.subscribe(running.emitted$, (effect) => {
      const job = this.firstJob(isFiles);
      const file = job?.type === 'file' ? `${job.name} to ${peer}` : undefined;
      if (effect.type === 'send') {
        const { count, jobSize } = running.snapshot.context;
        const doneBytes = Math.max(0, count - 2) * jobSize;
        if (job && file) this.input.transfers.update(file, doneBytes, job.bytes.length);
        return this.send$.next(effect.message);
      }
      if (job) this.jobs.splice(this.jobs.indexOf(job), 1);
      if (file) this.input.transfers.end(file);
      if (effect.last !== 'fragmentSize')
        this.tell({ type: 'confirmed', peer, ...roomOf(isFiles) });
      this.event$.next({ type: 'sent', file });
    });
    return running.receive(milestone$, job$, this.heard(...answers)).stopOn(connection.ended$);
  }

  /** Each connection has an inbox of its own. The protocol has no way to say no but FIN. */
  private begin(syn: number): void {
    const { host, peer, connection } = this;
    const over$ = merge(connection.emitted$.pipe(ofType('over')), connection.ended$);
    const input = { peer, syn, maxFileSize: this.input.settings.maxFileSize };
    const heard$ = this.heard('text', 'lastText', 'fragmentSize', 'fileHeader', 'file', 'lastFile');
    this.inbox = host.run(this.input.parts.inbox, { name: `inbox from ${peer}`, input, peer });
    const { emitted$, ended$ } = this.inbox.receive(heard$).stopOn(over$);
    const write$ = emitted$.pipe(ofType('write'));
    host.subscribe(ended$.pipe(takeUntil(over$)), () => this.disconnect());
    host.subscribe(merge(emitted$, writeFiles(this.input.files, write$)), (effect) => {
      if (effect.type === 'send') this.send$.next(effect.message);
      else if (effect.type === 'note') this.event$.next(effect.note);
      else if (effect.type === 'resize') this.job$.next(effect);
      else if (effect.type === 'written') {
        const { ack, stored: text } = effect;
        if (text) this.tell({ type: 'told', from: peer, peer, text, room: FILE });
        this.send$.next(ack);
      } else if (effect.type === 'failed') {
        this.tell({ type: 'notice', text: effect.text });
        this.inbox?.stop();
      }
    });
    this.tell({ type: 'notice', text: `connected to ${peer}` });
    for (const job of this.jobs) this.offer(job);
    this.event$.next({ type: 'connected', peer });
  }

  private lose(): void {
    const outlook = this.jobs.length > 0 ? '; it is sent again if they answer' : '';
    this.part(`lost ${this.peer}${this.failure}${outlook}`, true);
  }

  private part(text: string, lost: boolean): void {
    const job = this.firstJob(true);
    if (job?.type === 'file') this.input.transfers.end(`${job.name} to ${this.peer}`);
    this.tell({ type: 'parted', peer: this.peer, lost, text });
  }

  private tell(note: Note): void {
    this.host.note(note);
    this.event$.next(note);
  }
}
