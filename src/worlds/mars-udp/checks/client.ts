import type { Check, CheckContext } from '../../checking/check.js';
import { checksWith, Mismatch, type Script } from '../../checking/script.js';
import type { TestPort } from '../../checking/sockets.js';
import {
  decode,
  encode,
  RST,
  syn,
  type Body,
  type Command,
  type Message,
  type Packet,
} from '../codec.js';
import { TIMEOUT_MS } from '../rules.js';
import type { Settings } from '../settings.js';
import { describe } from '../view/describe.js';

// The spec has the server itself lose, repeat and reorder packets. So a check repeats what it
// sends, never concludes from one packet's absence, and tries again where luck could explain it.

/** With a quarter lost each way, this many tries all fail twice in a million. */
export const TRIES = 16;
/** Enough for an answer, and for one that the server holds back. */
export const ANSWER_MS = 1.5 * TIMEOUT_MS;

/** A server with few slots may need this long to free those whose SYN or RST was lost. */
export const SLOT_MS = 12_000;

/** The wrong packets that a server may overlook, each for a reason of its own. */
export const OVERLOOKS = {
  command: 'It sends no RST for a SYN without a valid command',
  flags: 'It sends no RST for a packet with several flags',
  id: 'It sends no RST for a packet of no open connection',
  ack: 'It sends no RST for an ack outside the window',
  finData: 'It sends no RST for a FIN with data',
} as const;

/** A check's end of one connection. */
export class TestClient {
  id = 0;
  /** What overtook the server's SYN. */
  private held: Message[] = [];

  constructor(
    readonly context: CheckContext<Settings>,
    readonly port: TestPort,
  ) {}

  static *open(
    context: CheckContext<Settings>,
    command: Command,
    patienceMs = SLOT_MS,
  ): Script<TestClient> {
    const client = new TestClient(context, yield* context.openPort());
    const early: Message[] = [];
    for (const endMs = client.nowMs + patienceMs; client.nowMs < endMs;) {
      client.send(syn(command));
      const answer = yield* client.port.tryPick((bytes) => {
        const message = decode(bytes);
        if (message.type === 'data' && early.length < 1000) early.push(message);
        return (message.type === 'syn' || message.type === 'invalid') && message;
      }, ANSWER_MS);
      if (!answer) continue;
      if (answer.type !== 'syn' || answer.id === 0 || answer.command !== command) {
        throw new Mismatch(`a SYN for the ${command}, with an id other than 0`, describe(answer));
      }
      client.id = answer.id;
      client.held = early.filter(({ id }) => id === answer.id);
      return client;
    }
    throw new Mismatch('a SYN', `none in ${patienceMs} ms of asking`);
  }

  get nowMs(): number {
    return this.context.host.clock.now();
  }

  send(body: Body, id = this.id): void {
    this.port.send(encode({ ...body, id }));
  }

  /** The next packet of this connection. The others that repeated SYNs opened are reset. */
  *next(timeoutMs: number): Script<Packet | undefined> {
    for (const endMs = this.nowMs + timeoutMs; this.nowMs < endMs;) {
      const message = this.held.shift() ?? (yield* this.port.tryPick(decode, endMs - this.nowMs));
      if (!message) break;
      if (message.type === 'invalid') throw new Mismatch('a valid packet', describe(message));
      if (message.id === this.id) return message;
      if (message.type !== 'rst') this.send(RST, message.id);
    }
    return undefined;
  }

  /** All that comes in this time. */
  *gather(ms: number): Script<Packet[]> {
    const packets: Packet[] = [];
    const endMs = this.nowMs + ms;
    for (let packet; (packet = yield* this.next(endMs - this.nowMs));) packets.push(packet);
    return packets;
  }

  /** Says something until a packet that is `wanted`, or an RST, comes. */
  *tryAsk(
    say: () => void,
    wanted: (packet: Packet) => boolean,
    tries = TRIES,
  ): Script<Packet | undefined> {
    for (let n = 0; n < tries; n++) {
      say();
      const endMs = this.nowMs + ANSWER_MS;
      for (let packet; (packet = yield* this.next(endMs - this.nowMs));) {
        if (packet.type === 'rst' || wanted(packet)) return packet;
      }
    }
    return undefined;
  }

  *ask(expected: string, say: () => void, wanted: (packet: Packet) => boolean): Script<Packet> {
    const packet = yield* this.tryAsk(say, wanted);
    if (packet && wanted(packet)) return packet;
    throw new Mismatch(expected, packet ? describe(packet) : `none in ${TRIES} tries`);
  }

  /** Frees the server's slot. */
  reset(): void {
    for (let copies = 0; copies < 3; copies++) this.send(RST);
  }
}

/** Runs a script on one new connection after another, until it returns something. */
export function* tryConnections<T>(
  context: CheckContext<Settings>,
  command: Command,
  tries: number,
  script: (client: TestClient) => Script<T>,
): Script<T | undefined> {
  for (let n = 0; n < tries; n++) {
    const client = yield* TestClient.open(context, command);
    try {
      const result = yield* script(client);
      if (result) return result;
    } finally {
      client.reset();
    }
  }
  return undefined;
}

/** The server has few slots, so checks take turns. */
const IN_TURN = { alone: true, timeoutMs: 40_000 };

export function check(id: string, rule: string, run: Check<Settings>['run']): Check<Settings> {
  return { id, rule, ...IN_TURN, run };
}

function checksIn(command: Command) {
  const open = (context: CheckContext<Settings>) => TestClient.open(context, command);
  return checksWith(open, { ...IN_TURN, close: (client) => client.reset() });
}

export const inDownload = checksIn('download');
export const inUpload = checksIn('upload');

/** A datagram that `encode` would not make. */
export function raw(
  id: number,
  flags: number,
  data: readonly number[] = [],
  ackNumber = 0,
): Buffer {
  const header = encode({ ...ack(ackNumber), id });
  header.writeUInt8(flags, header.length - 1);
  return Buffer.concat([header, Buffer.from(data)]);
}

export function ack(number: number): Body {
  return { type: 'ack', seq: 0, ack: number };
}
