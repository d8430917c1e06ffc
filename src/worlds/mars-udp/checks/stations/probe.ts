import { quoted } from '../../../../actors/printable.js';
import type { ClientCheck, ClientContext, Exit } from '../../../checking/client-check.js';
import { insist, Mismatch, Skip, type Script } from '../../../checking/script.js';
import type { TestPort } from '../../../checking/sockets.js';
import { decode, encode, syn, type Body, type Command, type Packet } from '../../codec.js';
import { MAX_SENDS, TIMEOUT_MS } from '../../rules.js';
import type { Settings } from '../../settings.js';
import { describe } from '../../view/describe.js';

export const ID = 0x1234_5678;
/** The id of a second connection. */
export const OTHER_ID = 0x0bad_cafe;
export const PLAIN = 'transfer/plain';
/** How long an answer may take. It is legal to wait so long, since each resend may have been lost. */
export const ANSWER_MS = 1000;
/** A shell reports a death by a signal with a status above this. */
const SIGNALLED = 128;

/** For a packet from the probe, after how long each copy of it arrives. */
type Link = (body: Body) => readonly number[];

/** A scripted probe, with one connection to the client under test. */
export class TestProbe {
  id = ID;
  link: Link = () => [0];
  /** Whether a packet from the client is lost on its way. */
  loses: (packet: Packet) => boolean = () => false;
  /** What is awkward about this transfer, such as `with a high id`. It tells one failure from another. */
  twist: string | undefined;
  /** The other connections that the client has reset. */
  readonly resetIds = new Set<number>();

  private constructor(
    readonly context: ClientContext<Settings>,
    readonly port: TestPort,
    readonly command: Command,
  ) {}

  /** Hears the client's first SYN, which says whether it downloads or uploads. */
  static *called(context: ClientContext<Settings>): Script<TestProbe> {
    const port = yield* context.openPort();
    const bytes = yield* port.read('a SYN');
    const first = decode(bytes);
    insist(
      first.type === 'syn' && first.id === 0,
      'a SYN with the id 0 and the command 1 or 2',
      `${describe(first)}, in ${quoted(bytes)}`,
    );
    return new TestProbe(context, port, first.command);
  }

  get nowMs(): number {
    return this.context.host.clock.now();
  }

  answerSyn(id = this.id): void {
    this.send(syn(this.command), id);
  }

  send(body: Body, id = this.id): void {
    const send = (): void => this.port.send(encode({ ...body, id }));
    for (const delayMs of this.link(body)) {
      if (delayMs === 0) send();
      else this.context.host.clock.after(delayMs, send);
    }
  }

  /** The next packet that is `wanted`, of this connection or a SYN. An RST that is not wanted fails the check. */
  *next(wanted: (packet: Packet) => boolean, timeoutMs: number): Script<Packet | undefined> {
    for (const endMs = this.nowMs + timeoutMs; this.nowMs < endMs;) {
      const bytes = yield* this.port.tryRead(undefined, endMs - this.nowMs);
      if (!bytes) break;
      const packet = this.read(bytes);
      if (!packet || this.loses(packet)) continue;
      if (wanted(packet)) return packet;
      insist(packet.type !== 'rst', 'the transfer to go on', describe(packet));
    }
    return undefined;
  }

  *expect(expected: string, wanted: (packet: Packet) => boolean): Script<Packet> {
    let last: Packet | undefined;
    const packet = yield* this.next((each) => wanted((last = each)), ANSWER_MS);
    if (packet) return packet;
    throw new Mismatch(expected, last ? describe(last) : this.silence(ANSWER_MS));
  }

  /** All that is `wanted` and comes in this time. */
  *gather(wanted: (packet: Packet) => boolean, ms: number): Script<Packet[]> {
    const packets: Packet[] = [];
    const endMs = this.nowMs + ms;
    for (let packet; (packet = yield* this.next(wanted, endMs - this.nowMs));) packets.push(packet);
    return packets;
  }

  /** What to report of a client that has sent nothing for so long. */
  silence(ms: number): string {
    const { exit } = this.context;
    return exit ? `a client that ${exit.text}` : `nothing for ${ms} ms`;
  }

  /** Answers nothing. The client must send `what` every 100 ms. */
  *expectRepeats(what: string, isCopy: (packet: Packet) => boolean): Script {
    const times: number[] = [];
    const isOver = (packet: Packet): boolean => packet.type === 'rst' || isCopy(packet);
    const expected = `${what} again every ${TIMEOUT_MS} ms`;
    for (let packet; times.length < 8 && (packet = yield* this.next(isOver, ANSWER_MS));) {
      insist(packet.type !== 'rst', expected, `an RST after ${times.length + 1} sends`);
      times.push(this.nowMs);
    }
    const gaps = times.slice(1).map((ms, n) => ms - (times[n] ?? 0));
    const gapMs = gaps.sort((a, b) => a - b)[gaps.length >> 1];
    insist(
      gapMs !== undefined && gapMs > 0.7 * TIMEOUT_MS && gapMs < 1.6 * TIMEOUT_MS,
      expected,
      gapMs === undefined ? this.silence(ANSWER_MS) : `one every ${Math.round(gapMs)} ms`,
    );
  }

  /** Answers nothing. The client, which has sent `what` once, must give up after 20 sends. */
  *expectLimit(what: string, isCopy: (packet: Packet) => boolean): Script {
    const expected = `${what} ${MAX_SENDS} times, and no more`;
    const isOver = (packet: Packet): boolean => packet.type === 'rst' || isCopy(packet);
    let sends = 1;
    for (let packet; (packet = yield* this.next(isOver, ANSWER_MS)) && packet.type !== 'rst';) {
      // "Repeated 20 times" may or may not count the first.
      insist(++sends <= MAX_SENDS + 1, expected, 'a 22nd');
    }
    insist(sends >= MAX_SENDS, expected, `only ${sends}`);
  }

  /** The spec asks for no status, so any will do but that of a crash. */
  *expectEnd(why: string): Script<Exit> {
    const exit = yield* this.context.expectExit(why);
    insist(exit.status <= SIGNALLED, `an orderly end, since ${why}`, `a client that ${exit.text}`);
    return exit;
  }

  /** It ends, and says that something went wrong: by its status, or in what it prints from `sinceMs` on. */
  *expectFailure(why: string, sinceMs: number): Script {
    const { status } = yield* this.expectEnd(why);
    const isTold = this.context.journal.some(({ type, t }) => type === 'log' && t >= sinceMs);
    if (status !== 0 || isTold) return;
    throw new Mismatch(
      `an error, since ${why}`,
      'the status 0, and no word',
      'It does not report a transfer that failed',
    );
  }

  private read(bytes: Buffer): Packet | undefined {
    const message = decode(bytes);
    if (message.type === 'invalid')
      throw new Mismatch(
        'a valid packet',
        quoted(bytes),
        `It breaks the rule that ${message.rule}`,
      );
    const { type, id } = message;
    if (id === (type === 'syn' ? 0 : this.id)) return message;
    if (type === 'rst') {
      // It means this connection, and only the checks of RSTs hold it to the id.
      if (id === 0) return message;
      return void this.resetIds.add(id);
    }
    throw new Mismatch('a packet with its connection’s id', describe(message));
  }
}

export const isSyn = ({ type }: Packet): boolean => type === 'syn';
export const isData = ({ type }: Packet): boolean => type === 'data';
export const isFin = ({ type }: Packet): boolean => type === 'fin';

export type StationCheck = ClientCheck<Settings>;

/**
 * Makes checks that begin at the client's first SYN, and mean nothing unless a plain transfer
 * works. Those with a `command` are skipped for a client that has the other.
 */
export function checksOf(command?: Command) {
  return (
    id: string,
    rule: string,
    script: (probe: TestProbe) => Script<unknown>,
    ...needs: string[]
  ): StationCheck => ({
    id,
    rule,
    needs: [PLAIN, ...needs].filter((other) => other !== id),
    // Packets keep their order unless the script changes it.
    scenario: { net: 'ideal' },
    *run(context) {
      const probe = yield* TestProbe.called(context);
      if (command && probe.command !== command)
        throw new Skip(`it is for a client that ${command}s, and this one ${probe.command}s`);
      try {
        yield* script(probe);
      } catch (error) {
        if (!(error instanceof Mismatch) || !probe.twist) throw error;
        throw new Mismatch(`${error.expected}, ${probe.twist}`, error.got, error.diagnosis);
      }
    },
  });
}
