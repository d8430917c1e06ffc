import { quoted } from '../../../actors/printable.js';
import type { Violate } from '../../checker.js';
import type { ConnectionChecker } from '../../engines/invariants/connections.js';
import { fold, isSpeech, LineReader, nickIn, parse, same, type Line } from './lines.js';

/** How long a client may take over a PONG. */
const PONG_MS = 5000;
/** No sound limit on CTCP replies lets so many through in a second. */
const FLOOD_OF_REPLIES = 20;

/** The closing delimiter may be missing. */
function ctcpIn(text: string): { verb: string; rest: string } | undefined {
  const [, verb, rest = ''] = /^\x01([^\x01 ]+) ?([^\x01]*)/.exec(text) ?? [];
  return verb === undefined ? undefined : { verb: verb.toUpperCase(), rest };
}

/** A client's end of its connection: what it must answer, and what it alone shows of its server. */
export class ClientChecker implements ConnectionChecker {
  private readonly incoming = new LineReader();
  private readonly outgoing = new LineReader();
  private nick: string | undefined;
  private readonly channels = new Set<string>();
  private ping: { token: string; atMs: number } | undefined;
  private hasQuit = false;
  /** By folded nickname, the CTCP queries of each user who has sent any CTCP, until they are answered. */
  private readonly queries = new Map<string, string[]>();
  private replyTimes: number[] = [];

  constructor(
    private readonly host: string,
    private readonly violate: Violate,
    private readonly saw: (what: string) => void,
    /** Is given the parameters of each DCC query that the client reads or sends. */
    private readonly offered: (offer: string) => void,
    /** Whether its server is judged at its own end. */
    private readonly isServerSeen: () => boolean,
  ) {}

  read(bytes: Buffer, t: number): void {
    for (const text of this.incoming.take(bytes)) this.fromServer(parse(text), t);
  }

  sent(bytes: Buffer, t: number): void {
    for (const text of this.outgoing.take(bytes)) this.toServer(parse(text), t);
  }

  closed(_: unknown, t: number): void {
    this.end(t);
  }

  end(nowMs: number): void {
    if (!this.ping || this.hasQuit || nowMs - this.ping.atMs <= PONG_MS) return;
    this.violate('right-answer', `${this.host} did not answer the PING ${quoted(this.ping.token)}`);
    this.ping = undefined;
  }

  private fromServer(
    { text, prefix, command, params: [first = '', second = ''] }: Line,
    t: number,
  ): void {
    const isOwn = this.nick !== undefined && same(nickIn(prefix), this.nick);
    if (!this.isServerSeen()) checkLength(`the server of ${this.host}`, text, this.violate);
    if (command === '001' || (command === 'NICK' && isOwn)) this.nick = first;
    else if (command === 'PING' && this.nick) this.ping ??= { token: first, atMs: t };
    else if (command === 'JOIN' && isOwn) this.channels.add(fold(first));
    else if ((command === 'PART' && isOwn) || (command === 'KICK' && same(second, this.nick ?? '')))
      this.channels.delete(fold(first));
    if (!isSpeech(command) || !prefix?.includes('!')) return;
    const isMeant =
      same(first, this.nick ?? first) ||
      this.channels.has(fold(first)) ||
      /^\$|[*?@]|^#.*\./.test(first);
    if (!isMeant) this.violate('no-outsider', `${this.host} got ${quoted(text)}`);
    const ctcp = ctcpIn(second);
    if (!ctcp) return;
    const asker = fold(nickIn(prefix));
    const queries = this.queries.get(asker) ?? [];
    this.queries.set(asker, queries);
    if (command === 'PRIVMSG' && ctcp.verb !== 'ACTION') queries.push(keyOf(ctcp));
    if (ctcp.verb === 'DCC') this.offered(ctcp.rest);
  }

  private toServer({ text, command, params }: Line, t: number): void {
    const [target = '', body = ''] = params;
    if (command === 'QUIT') this.hasQuit = true;
    if (command === 'PONG' && this.ping && params.includes(this.ping.token)) this.ping = undefined;
    this.end(t);
    const ctcp = isSpeech(command) ? ctcpIn(body) : undefined;
    if (ctcp?.verb === 'DCC') this.offered(ctcp.rest);
    if (!ctcp || command !== 'NOTICE') return;
    const queries = this.queries.get(fold(target));
    // A long reply has lost its end.
    const at =
      queries?.findIndex(
        (query) => query === keyOf(ctcp) || (text.length >= 510 && query.startsWith(keyOf(ctcp))),
      ) ?? -1;
    if (at >= 0) {
      queries?.splice(at, 1);
      this.saw('a CTCP query is answered');
    } else if (queries || /^[#&]/.test(target)) {
      this.violate('right-answer', `${this.host} sent ${quoted(text)}, which answers no query`);
    }
    this.replyTimes = [...this.replyTimes.filter((ms) => t - ms < 1000), t];
    if (this.replyTimes.length === FLOOD_OF_REPLIES)
      this.violate(
        'right-answer',
        `${this.host} sent ${FLOOD_OF_REPLIES} CTCP replies in a second`,
      );
  }
}

/** A reply repeats the query's verb, and for PING its parameters too. */
function keyOf({ verb, rest }: { verb: string; rest: string }): string {
  return verb === 'PING' ? `PING ${rest}` : verb;
}

/** RFC 1459, 2.3. IRCv3 tags do not count. */
export function checkLength(sender: string, text: string, violate: Violate): void {
  const bytes = text.replace(/^@\S* /, '').length + 2;
  if (bytes > 512) violate('line-length', `${sender} sent a line of ${bytes} bytes`);
}
