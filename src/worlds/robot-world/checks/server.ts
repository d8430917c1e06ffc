import { Subject } from 'rxjs';
import type { ClientContext } from '../../checking/client-check.js';
import { sleep, type Script } from '../../checking/script.js';
import type { TestConnection } from '../../checking/sockets.js';
import { LINE, MAX_REQUEST_BYTES } from '../codec/index.js';
import { parseFields, type Fields } from '../codec/json.js';
import { refusal, type SoundResponse } from '../codec/messages.js';
import { parseRequest } from '../codec/requests.js';
import { encodeResponse } from '../codec/responses.js';
import { layoutOf } from '../rules/layout.js';
import { robot } from '../server/robot.js';
import { ServerState, type ClientRecord } from '../server/state.js';
import type { Settings } from '../settings/index.js';

/** A client that is silent for this long, and for the longest job, has no more to say. */
const QUIET_MS = 3000;

/** A request: as it came, and as JSON, which is empty if it is none. */
export interface Heard {
  readonly bytes: Buffer;
  readonly json: Fields;
}

/** How a reply, which is a line, is put on the wire. */
export type Sending = (reply: string, request: Heard) => Script<unknown> | void;

/** A request ends with its last brace, so that a missing newline fails one check and not all. */
function measureRequest(held: Buffer): number | undefined {
  const text = held.toString('latin1', 0, MAX_REQUEST_BYTES);
  let depth = 0;
  for (const { 0: token, index } of text.matchAll(/"(?:[^"\\]|\\.)*"?|\S/g)) {
    if (depth === 0 && token !== '{') {
      const length = LINE(held.subarray(index));
      return length && index + length;
    }
    depth += Number(token === '{') - Number(token === '}');
    if (depth === 0) return index + 1;
  }
  return held.length > MAX_REQUEST_BYTES ? MAX_REQUEST_BYTES : undefined;
}

export const lineFor = (response: SoundResponse): string =>
  encodeResponse(response).toString('latin1');

/** The bundled server's world, with each step on the wire in the hands of a check. */
export class TestServer {
  readonly heard: Heard[] = [];
  private readonly world: ServerState;
  private readonly replies: SoundResponse[] = [];
  private readonly client: ClientRecord = {
    robots: new Set(),
    response$: new Subject(),
    event$: new Subject(),
  };

  private constructor(
    readonly connection: TestConnection,
    readonly context: ClientContext<Settings>,
  ) {
    const { host, settings, random } = context;
    const layout = layoutOf(settings, random);
    this.world = new ServerState(host, { ...settings, notifyHits: false }, layout, [], robot);
    host.subscribe(this.client.response$, (response) => this.replies.push(response));
  }

  static *accept(context: ClientContext<Settings>): Script<TestServer> {
    return new TestServer(yield* context.accept(), context);
  }

  /** Whether the client has begun a request that has not been heard yet. */
  get isAhead(): boolean {
    return /\S/.test(this.connection.unread.toString('latin1', 0, MAX_REQUEST_BYTES));
  }

  get quietMs(): number {
    const { reloadTime, repairTime, mineTime } = this.context.settings;
    return QUIET_MS + Math.max(reloadTime, repairTime, mineTime);
  }

  /** The next request, unless the client leaves or falls silent. */
  *hear(timeoutMs = this.quietMs): Script<Heard | undefined> {
    const bytes = yield* this.connection.tryRead(measureRequest, timeoutMs);
    if (!bytes) return undefined;
    const request = { bytes, json: parseFields(bytes) ?? {} };
    this.heard.push(request);
    return request;
  }

  /** Carries a request out, and gives the reply without sending it. */
  *replyTo({ bytes }: Heard): Script<string> {
    const request = parseRequest(bytes);
    if (request.type === 'invalid') return lineFor(refusal(request.refusal));
    this.world.serve(this.client, request);
    // A robot's machine takes its step in a turn of its own.
    yield* sleep(0);
    return this.replies.splice(0).map(lineFor).join('');
  }

  *answer(request: Heard, send?: Sending): Script {
    const reply = yield* this.replyTo(request);
    if (send) yield* send(reply, request) ?? [];
    else this.connection.send(reply);
  }

  /** Answers until it has heard this many requests in all, or the client has no more. */
  *serve(count: number, send?: Sending): Script {
    for (let request; this.heard.length < count && (request = yield* this.hear());)
      yield* this.answer(request, send);
  }

  /** Answers up to a command for a living robot that `isWanted`, and leaves that one open. */
  *serveUntil(count: number, isWanted: (command: unknown) => boolean): Script<Heard | undefined> {
    for (let request; this.heard.length < count && (request = yield* this.hear());) {
      if (this.client.robots.size > 0 && isWanted(request.json.command)) return request;
      yield* this.answer(request);
    }
    return undefined;
  }

  /** The state message for the client's first robot, after a shot that it survives or not. */
  *hit(isFatal = false): Script<string> {
    const [record] = this.client.robots;
    if (!record) return '';
    const before = record.state;
    if (isFatal) {
      this.world.leave(record);
    } else if (before.shields > 0) {
      record.event$.next({ type: 'hit', shooter: '', distance: 1 });
      yield* sleep(0);
    }
    const state = isFatal ? ({ ...before, shields: 0, status: 'DEAD' } as const) : record.state;
    return lineFor({ type: 'ok', data: { robot: record.name, position: state.position }, state });
  }
}
