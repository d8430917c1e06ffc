import { quoted } from '../../../actors/printable.js';
import { Answers } from '../../engines/stop-and-wait/invariants/answers.js';
import type { End } from '../../engines/stop-and-wait/invariants/end.js';
import type { Remote, SocketModel } from '../../engines/stop-and-wait/invariants/index.js';
import { PushChecker } from './push-checker.js';
import {
  ACK,
  carryOut,
  connectAgain,
  OVERFULL,
  replyToConnect,
  STRANGER,
  TAKEN,
  type Reply,
} from './requests.js';
import { RoomsModel, type User } from './rooms-model.js';
import { SOMETIMES } from './sometimes.js';
import {
  isLater,
  isPush,
  isRequest,
  linesOf,
  OUR_TRIES,
  parse,
  RESEND_MS,
  TYPE,
  type Packet,
} from './wire.js';

/** In a session this old, an old connect is surely no copy. */
const RESTART_MS = 20_000;

interface Session {
  readonly user: User;
  readonly sinceMs: number;
  /** The number of its latest request, and the reply that it got. */
  sequence: number;
  reply?: Packet;
  /** The latest request, while a copy of it must be known by its bytes. */
  latest?: { readonly bytes: Buffer; readonly atMs: number } | undefined;
}

/** Works out from the server's reads alone what it must send, and holds it to that. */
export class ServerModel implements SocketModel {
  private readonly answers: Answers<Packet>;
  private readonly rooms: RoomsModel;
  private readonly sessions = new Map<string, Session>();
  /** Those who have had a push as often as the server tries, in the order of the last try. */
  private readonly failing = new Set<Session>();

  constructor(
    private readonly end: End,
    private readonly groupLimit: number,
  ) {
    this.answers = new Answers(end);
    this.rooms = new RoomsModel(end);
  }

  read(bytes: Buffer, from: Remote): void {
    const packet = parse(bytes);
    if (typeof packet === 'string') return;
    this.dropSilent();
    const { type, sequence } = packet;
    const session = this.sessions.get(from.link);
    const pushes = session?.user.pushes;
    // In the spec's example the answer to an invitation also stands for its ACK.
    const isInvited = pushes?.outgoing.flight?.packet.type === TYPE.invite;
    if (type === TYPE.ack || (isInvited && (type === TYPE.accept || type === TYPE.refuse))) {
      pushes?.acknowledge(sequence);
    }
    if (!isRequest(packet)) return;
    if (!session) this.readStranger(packet, from);
    else if (isLater(sequence, session.sequence)) this.readRequest(packet, session);
    else if (type === TYPE.connect) this.readOldConnect(packet, session);
    else this.readCopy(packet, session);
  }

  send(bytes: Buffer, { link, peer }: Remote): void {
    const { end } = this;
    const packet = parse(bytes);
    if (typeof packet === 'string') return end.violate('wire-format', `sent ${packet}`);
    if (!isPush(packet)) return this.answers.mustGive(packet, replyName(packet, link));
    if (!this.sessions.get(link)?.user.pushes.outgoing.isResend(packet)) this.dropSilent();
    const session = this.sessions.get(link);
    if (!session) {
      return end.violate(
        'nobody-else',
        `sent type ${packet.type} to ${peer}, who is not connected`,
      );
    }
    const { pushes } = session.user;
    pushes.send(packet);
    this.failing.delete(session);
    if ((pushes.outgoing.flight?.sends ?? 0) >= OUR_TRIES) this.failing.add(session);
  }

  private readStranger(request: Packet, { link, peer }: Remote): void {
    const { type, text: name, sequence } = request;
    if (type !== TYPE.connect) {
      return this.expect(request, link, type === TYPE.disconnect ? ACK : STRANGER, this.end.isOurs);
    }
    const reply = replyToConnect(this.rooms, name);
    if (reply === ACK) {
      const pushes = new PushChecker(this.end, peer, () => this.drop(session));
      const session = { user: { link, name, pushes }, sinceMs: this.end.agenda.nowMs, sequence };
      this.sessions.set(link, session);
      this.rooms.users.set(link, session.user);
    }
    this.expect(request, link, reply);
  }

  private readRequest(request: Packet, session: Session): void {
    const { user } = session;
    const leaves = request.type === TYPE.disconnect;
    session.sequence = request.sequence;
    if (session.latest?.bytes.equals(request.bytes)) return this.readCopy(request, session);
    session.latest = { bytes: request.bytes, atMs: this.end.agenda.nowMs };
    if (leaves) this.remove(session);
    const reply = leaves ? ACK : carryOut(this.rooms, user, request, this.groupLimit);
    this.expect(request, user.link, reply);
  }

  /** A restart or a late copy. Ours takes it for the first, and the spec leaves others free. */
  private readOldConnect(request: Packet, session: Session): void {
    const { end } = this;
    const { user, sinceMs, latest } = session;
    const { nowMs } = end.agenda;
    const name = replyName(request, user.link);
    if (!end.isCurrent) {
      const isRepeated = latest === undefined || latest.bytes.equals(request.bytes);
      if (nowMs >= sinceMs + RESTART_MS || user.chat) return end.loseTrack();
      if (isRepeated && request.sequence === session.sequence && request.text === user.name) {
        return this.readCopy(request, session);
      }
      return this.answers.expect(name, false, () => end.loseTrack());
    }
    const due = connectAgain(this.rooms, user, request.text);
    if (due === ACK) {
      if (request.sequence !== session.sequence) end.saw(SOMETIMES.restart);
      session.sequence = request.sequence;
      if (latest && nowMs > latest.atMs + RESEND_MS) session.latest = undefined;
    }
    this.answers.demand('recovers', name, ({ type }) => {
      if (type !== due.type) end.violate('recovers', `sent type ${type} as its ${name}`);
    });
  }

  private readCopy(request: Packet, { reply, user }: Session): void {
    const { end } = this;
    const name = replyName(request, user.link);
    const isLatest = reply?.sequence === request.sequence;
    if (!isLatest && end.isOurs) return;
    this.answers.expect(name, isLatest, ({ bytes }) => {
      end.saw(SOMETIMES.copy);
      if (isLatest && !bytes.equals(reply.bytes)) end.violate('answers', `changed its ${name}`);
    });
  }

  private expect(request: Packet, link: string, due: Reply, isOwed = true): void {
    const { end } = this;
    const session = this.sessions.get(link);
    if (due === TAKEN) end.saw(SOMETIMES.nameTaken);
    if (due === OVERFULL) end.saw(SOMETIMES.overfull);
    this.answers.expect(replyName(request, link), isOwed, (reply) => {
      if (session) session.reply = reply;
      const lines = linesOf(reply.text);
      const isListed = lines.every((line) => due.lines?.includes(line) ?? true);
      const isWorded = !end.isOurs || reply.text === (due.text ?? reply.text);
      if (isOwed && (reply.type !== due.type || !isListed || !isWorded)) {
        const got = `type ${reply.type} ${quoted(reply.text, 60)}`;
        const wanted = `type ${due.type} ${quoted(due.text ?? due.lines?.join('\r\n') ?? '', 60)}`;
        const what = `answered type ${request.type} from ${link} with ${got}, not ${wanted}`;
        end.violate(due.invariant ?? 'answers', what);
      } else if (due.lines) {
        session?.user.pushes.oweLines(due.lines.filter((line) => !lines.includes(line)));
      }
    });
  }

  /** No packet says that a client is dropped, but the server does something else than try again. */
  private dropSilent(): void {
    for (const session of this.failing) {
      const { flight } = session.user.pushes.outgoing;
      if (flight && this.end.agenda.nowMs >= flight.sentMs + RESEND_MS) this.drop(session);
    }
  }

  private drop(session: Session): void {
    this.end.saw(SOMETIMES.dropped);
    this.remove(session);
  }

  private remove(session: Session): void {
    const { user } = session;
    this.sessions.delete(user.link);
    this.failing.delete(session);
    this.rooms.users.delete(user.link);
    this.rooms.leave(user);
    user.pushes.close();
  }
}

function replyName({ sequence }: Packet, link: string): string {
  return `reply #${sequence} to ${link}`;
}
