import type { Closer, Entry, Tagged } from '../../../../actors/journal.js';
import { quoted } from '../../../../actors/printable.js';
import type { Checker, RunInfo, Violate } from '../../../checker.js';
import { Connections, type ConnectionChecker, type Opening } from '../../invariants/connections.js';
import type { ServerNote } from '../notes.js';
import { clientEndChecker } from './client-end.js';
import { PeerChecker } from './peer-checker.js';
import type { Reader, Request } from './reader.js';
import { ServerEndChecker } from './server-end.js';
import type { ModelInput, ServerModel, Stored } from './server-model.js';

/** These break rules on purpose, or type what a person likes. */
const RUDE_BOTS = ['clumsy', 'reckless', 'tester', 'player'];
/** No spec says how much a server must bear of these. */
const BURDENSOME_BOTS = ['hog', 'flooder', 'laggard', 'sleeper'];
/** A server that stops may close its connections this long before. */
const WINDING_DOWN_MS = 5000;
const NOTES: readonly string[] = [
  'keepsToPage',
  'stores',
  'evicted',
] satisfies ServerNote['type'][];

const isServerNote = (note: Tagged): note is ServerNote => NOTES.includes(note.type);

/** Judges a chat over TCP, given a reader of its bytes and a model of its server. */
export class ChatChecker<S extends object, Q extends Request, R> implements Checker {
  private server: ServerModel<S, Q, R>;
  private stored: Stored = {};
  private peers: PeerChecker | undefined;
  private readonly serverEnds = new Connections((opening) => this.serverEnd(opening));
  private readonly clientEnds = new Connections((opening) => this.clientEnd(opening));
  private seesServer = false;
  private lastRead: ServerEndChecker<Q, R> | undefined;
  /** The connections that the server closed with no cause. */
  private hangUps: { link: string; atMs: number }[] = [];

  constructor(
    private readonly reader: Reader<Q, R>,
    private readonly Model: new (input: ModelInput<S>) => ServerModel<S, Q, R>,
    private readonly runInfo: RunInfo<S>,
    private readonly violate: Violate,
    private readonly saw: (what: string) => void,
  ) {
    this.server = this.freshServer();
  }

  see(entry: Entry): void {
    this.peers?.see(entry);
    if (entry.host !== 'server') return this.clientEnds.see(entry);
    this.seesServer = true;
    this.server.nowMs = entry.t;
    if (entry.type === 'note' && isServerNote(entry.note)) this.noted(entry.note);
    if (entry.type === 'stop') this.stopped(entry.t, entry.crashed);
    this.serverEnds.see(entry);
  }

  end(nowMs: number): void {
    this.peers?.end(nowMs);
    for (const end of this.serverEnds.open) end.checkDue(nowMs);
    for (const { link, atMs } of this.hangUps.splice(0)) {
      this.violate('closes', `at ${atMs} ms the server closed ${link}, which had done no wrong`);
    }
  }

  private noted(note: ServerNote): void {
    const { server } = this;
    if (note.type === 'evicted') return server.evict(note);
    if (note.type === 'stores') return server.restore?.(this.stored);
    server.keepsToPage = true;
    server.isFair = note.isFair ?? false;
    // On sockets a kernel hides how far a client has read.
    if (note.isFair && !this.runInfo.real) this.peers ??= new PeerChecker(this.violate);
  }

  private freshServer(): ServerModel<S, Q, R> {
    const { runInfo, violate, saw } = this;
    return new this.Model({ settings: runInfo.settings, violate, saw });
  }

  /** It will come back knowing nothing, unless it notes that it stores. */
  private stopped(nowMs: number, crashed: boolean): void {
    const clients = this.serverEnds.open.map(({ client }) => client);
    if (crashed && clients.length > 0) this.saw('the server crashes under its users');
    if (!crashed) this.server.shutDown?.(clients);
    this.hangUps = this.hangUps.filter(({ atMs }) => atMs < nowMs - WINDING_DOWN_MS);
    this.end(nowMs);
    this.stored = this.server.stored?.() ?? {};
    this.server = this.freshServer();
    this.server.mayRestore?.(this.stored);
    this.lastRead = undefined;
  }

  private serverEnd(opening: Opening): ServerEndChecker<Q, R> {
    const { reader, server, violate } = this;
    const end: ServerEndChecker<Q, R> = new ServerEndChecker(opening, {
      reader,
      server,
      violate,
      real: this.runInfo.real,
      offended: (fault, frame) => this.offended(opening.peer, fault, frame),
      reading: () => this.reading(end),
      ended: (by) => this.ended(end, by),
    });
    const bot = this.runInfo.members.find(({ name }) => name === opening.peer)?.bot ?? '';
    end.client.mayBeClosed = !server.keepsToPage && BURDENSOME_BOTS.includes(bot);
    return end;
  }

  private clientEnd({ host }: Opening): ConnectionChecker | undefined {
    if (this.seesServer) return undefined;
    return clientEndChecker(this.reader, this.violate, (fault, frame) =>
      this.offended(host, fault, frame),
    );
  }

  private offended(host: string, fault: string, frame: string): void {
    const bot = this.runInfo.members.find(({ name }) => name === host)?.bot;
    if (bot === undefined || RUDE_BOTS.includes(bot)) return;
    this.violate('well-formed', `${host} sent ${quoted(frame)}, but ${fault}`);
  }

  /** A request that was passed over is named before the others that it leads astray. */
  private reading(end: ServerEndChecker<Q, R>): void {
    this.lastRead?.checkDue(this.server.nowMs);
    this.lastRead = end;
  }

  private ended({ client, lastReadMs }: ServerEndChecker<Q, R>, by: Closer): void {
    const { nowMs, deliveries } = this.server;
    if (by === 'self' && !client.mayBeClosed) this.hangUps.push({ link: client.link, atMs: nowMs });
    const isCutOff = by !== 'peer' && client.dismissedMs === undefined && nowMs === lastReadMs;
    if (!isCutOff) return;
    // The rest of its last read was never served.
    for (const other of this.serverEnds.open) deliveries.excuse(other.client.link, client.name);
  }
}
