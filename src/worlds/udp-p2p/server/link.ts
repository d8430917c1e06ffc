import {
  BehaviorSubject,
  filter,
  map,
  merge,
  mergeMap,
  startWith,
  Subject,
  take,
  takeUntil,
  type Observable,
} from 'rxjs';
import type { Host } from '../../../actors/host.js';
import type { RunningMachine } from '../../../actors/machine.js';
import type { Address } from '../../../actors/network.js';
import { ofType, silence } from '../../../actors/operators.js';
import type { Port } from '../../../actors/port.js';
import type { Note } from '../../engines/stop-and-wait/notes.js';
import type { Damaged, Kind, Message, Packet } from '../codec/index.js';
import { HEARTBEAT_MS, MAX_TEXT_BYTES, type Job } from '../rules.js';
import type { Settings } from '../settings.js';
import { connection, type ConnectionEvent } from './connection.js';
import { download } from './download.js';
import { writeFiles } from './file-writer.js';
import { inbox } from './inbox.js';
import { outbox, type Resize } from './outbox.js';

const MAX_JOBS = 64;
const OPEN_OR_CLOSE = new Set<Message['type']>(['syn', 'synAck', 'fin']);
/** What a connection still hears while other machines take the rest. */
const CONTROL = new Set<Message['type']>([...OPEN_OR_CLOSE, 'heartbeat', 'damaged']);

/** What a link is built from. */
export const PARTS = { connection, outbox, inbox, download, heartbeatMs: HEARTBEAT_MS };

export type LinkEvent =
  | Note
  | { type: 'connected'; peer: string }
  /** A job has been acknowledged to its end. */
  | { type: 'sent' }
  /** The link is over, and says how. */
  | { type: 'ended'; text: string };

/** The machines that live for one connection. */
type Transfers = Readonly<Record<'texts' | 'files', RunningMachine<typeof outbox>>> & {
  readonly inbox: RunningMachine<typeof inbox>;
  readonly download: RunningMachine<typeof download>;
};

/** All between this node and one other: a connection, or the try for one. */
export class Link {
  readonly event$ = new Subject<LinkEvent>();
  readonly heard$ = new Subject<Packet | Damaged>();
  readonly connection: RunningMachine<typeof connection>;
  private readonly peer: string;
  private readonly order$ = new Subject<ConnectionEvent>();
  private readonly job$ = new Subject<{ type: 'add'; job: Job }>();
  private readonly size$: BehaviorSubject<Resize>;
  private transfers: Transfers | undefined;

  constructor(
    private readonly host: Host<Note>,
    private readonly settings: Settings,
    private readonly port: Port<Message, Packet>,
    private readonly address: Address,
    private readonly parts: typeof PARTS,
  ) {
    const peer = (this.peer = host.net.nameOf(address));
    this.size$ = new BehaviorSubject<Resize>({ type: 'resize', size: settings.fragmentSize });
    // A node that restarts must not open with the number that it had before.
    const input = { sequence: 1 + (host.secrets.bytes(4).readUInt32BE() >>> 2) };
    this.connection = host.run(parts.connection, { name: `connection with ${peer}`, input });
    const control$ = this.heard$.pipe(filter(({ type }) => CONTROL.has(type) || !this.isConnected));
    const { emitted$, ended$ } = this.connection.receive(control$, this.order$);
    port.transmit(emitted$.pipe(ofType('send')), address);
    host.subscribe(emitted$.pipe(ofType('connected')), () => {
      this.transfers = this.runTransfers();
      this.tell({ type: 'notice', text: `connected to ${peer}` });
      this.event$.next({ type: 'connected', peer });
    });
    host.subscribe(emitted$.pipe(ofType('lost')), () =>
      this.tell({ type: 'parted', peer, lost: true, text: `lost ${peer}${this.failure}` }),
    );
    const end$ = merge(
      emitted$.pipe(
        ofType('closed'),
        map(() => `${peer} disconnected${this.failure}`),
      ),
      ended$.pipe(
        map(
          () =>
            `${this.connection.snapshot.matches('closed') ? 'disconnected from' : 'cannot reach'} ${peer}`,
        ),
      ),
    );
    host.subscribe(end$.pipe(take(1)), (text) => {
      this.tell({ type: 'parted', peer, lost: false, text });
      this.event$.next({ type: 'ended', text });
    });
  }

  get isConnected(): boolean {
    return this.connection.snapshot.matches('connected');
  }

  /** Whether the latest connection has half a text or half a file. */
  get isReceiving(): boolean {
    const { inbox, download } = this.transfers ?? {};
    return inbox?.snapshot.value === 'receiving' || download?.snapshot.value === 'receiving';
  }

  /** A disconnect takes effect at once, whatever is still unsent. */
  order(type: 'connect' | 'disconnect'): void {
    this.order$.next({ type });
  }

  /** Returns the reason if it cannot be sent. */
  send(job: Job): string | undefined {
    if (!this.isConnected) return 'there is no connection';
    if (job.type === 'text' && job.bytes.length > MAX_TEXT_BYTES) {
      return `a text is at most ${MAX_TEXT_BYTES} bytes long`;
    }
    if (job.type === 'fragmentSize') this.size$.next({ type: 'resize', size: Number(job.bytes) });
    if (this.backlog(job.type === 'file' ? 'files' : 'texts') >= MAX_JOBS) {
      return `${MAX_JOBS} are still waiting to be sent`;
    }
    this.job$.next({ type: 'add', job });
    return undefined;
  }

  private backlog(outbox: 'texts' | 'files'): number {
    return this.transfers?.[outbox].snapshot.context.jobs.length ?? 0;
  }

  private get failure(): string {
    const isSending = this.backlog('texts') + this.backlog('files') > 0;
    return isSending || this.isReceiving ? ', and a transfer failed' : '';
  }

  private tell(note: Note): void {
    this.host.note(note);
    this.event$.next(note);
  }

  private runTransfers(): Transfers {
    const { host, peer, parts, connection, settings } = this;
    const { sequence, theirs } = connection.snapshot.context;
    const over$ = merge(connection.emitted$.pipe(ofType('over')), connection.ended$);
    const heard = (...kinds: Kind[]): Observable<Packet> =>
      this.heard$.pipe(
        filter((each): each is Packet => each.type !== 'damaged' && kinds.includes(each.type)),
      );
    const runOutbox = (what: string, ack: Kind, err: Kind, isFiles: boolean) => {
      const input = { peer, sequence, mustRest: isFiles && this.transfers !== undefined };
      const answer$ = heard(ack, err).pipe(
        map((each) => ({ type: each.type === ack ? 'ack' : 'err', ack: each.ack }) as const),
      );
      const job$ = this.job$.pipe(filter(({ job }) => (job.type === 'file') === isFiles));
      return host
        .run(parts.outbox, { name: `${what} to ${peer}`, input })
        .receive(this.size$, job$, answer$);
    };
    const texts = runOutbox('texts', 'ack', 'err', false);
    const files = runOutbox('files', 'fileAck', 'fileErr', true);
    const inbox = host.run(parts.inbox, {
      name: `texts from ${peer}`,
      input: { peer, syn: theirs },
      peer,
    });
    const input = { peer, maxFileSize: settings.maxFileSize };
    const download = host.run(parts.download, { name: `files from ${peer}`, input, peer });
    inbox.receive(heard('text', 'lastText', 'fragmentSize'));
    download.receive(heard('fileHeader', 'file', 'lastFile'));
    const write$ = download.emitted$.pipe(ofType('write'));
    download.receive(writeFiles(host.files, write$));
    for (const each of [texts, files, inbox, download]) each.stopOn(over$);

    const life$ = this.heard$.pipe(filter(({ type }) => !OPEN_OR_CLOSE.has(type)));
    // Each silence is ended by the next sign of life.
    const keepAlive$ = life$.pipe(
      silence(parts.heartbeatMs, host.clock),
      mergeMap((event) =>
        life$.pipe(
          take(1),
          map(() => ({ type: 'alive' }) as const),
          startWith(event),
        ),
      ),
    );
    connection.receive(
      keepAlive$.pipe(takeUntil(over$)),
      texts.emitted$.pipe(
        ofType('send'),
        map(({ message }) => ({ type: 'numbered', sequence: message.sequence })),
      ),
      // The protocol has no way to say no but FIN.
      merge(inbox.done$, download.done$).pipe(map(() => ({ type: 'disconnect' }))),
    );
    host.subscribe(
      merge(texts.emitted$, files.emitted$, inbox.emitted$, download.emitted$),
      (effect) => {
        if (effect.type === 'send') this.port.send(this.damaged(effect.message), this.address);
        else if (effect.type === 'note') this.event$.next(effect.note);
        else if (effect.type === 'sent') this.event$.next(effect);
        else if (effect.type === 'resize') this.size$.next(effect);
      },
    );
    return { texts, files, inbox, download };
  }

  private damaged(packet: Packet): Packet {
    const { random } = this.host;
    const bits = packet.data.length * 8;
    const isDamaged = bits > 0 && random.chance(this.settings.damage);
    return isDamaged ? { ...packet, flip: random.int(0, bits - 1) } : packet;
  }
}
