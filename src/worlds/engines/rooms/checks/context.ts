import type { Tagged } from '../../../../actors/journal.js';
import type { Check, CheckContext } from '../../../checking/check.js';
import type { Script } from '../../../checking/script.js';
import type { Protocol, Requests, RoomProtocol } from '../codec/index.js';
import { TestClient } from './client.js';

export type RoomTestClient<M extends Tagged> = TestClient<M> & { readonly requests: Requests<M> };

/** What a chat check has to work with. */
export class ChatCheckContext<S, M extends Tagged, P extends Protocol<S, M> = Protocol<S, M>> {
  constructor(
    private readonly base: CheckContext<S>,
    protected readonly protocol: P,
  ) {}

  get settings(): S {
    return this.base.settings;
  }

  /** Nine letters and digits. Servers remember names, so these differ even under one seed. */
  fresh(): string {
    return `c${this.base.host.secrets.bytes(4).toString('hex')}`;
  }

  *connect(name = this.fresh()): Script<TestClient<M>> {
    const { base, protocol } = this;
    const connection = yield* base.connect();
    return new TestClient(name, connection, protocol.format(base.settings), protocol.interpreter());
  }
}

/** The same, for a server with named rooms. It has a room of its own, which does not exist yet. */
export class RoomCheckContext<S, M extends Tagged> extends ChatCheckContext<
  S,
  M,
  RoomProtocol<S, M>
> {
  readonly room = this.freshRoom();

  freshRoom(): string {
    return this.protocol.roomPrefix + this.fresh();
  }

  /** Somebody who has said hello, and is in no room. */
  *outsider(name = this.fresh()): Script<RoomTestClient<M>> {
    const client = Object.assign(yield* this.connect(name), {
      requests: this.protocol.requests(name),
    });
    for (const request of client.requests.hello()) yield* client.ask(request);
    return client;
  }

  /** Somebody in the room, which is made if need be. */
  *member(): Script<RoomTestClient<M>> {
    const client = yield* this.outsider();
    yield* this.enter(client, this.room);
    return client;
  }

  *enter(client: RoomTestClient<M>, room: string): Script {
    if (client.requests.create) yield* client.ask(client.requests.create(room));
    yield* client.ask(client.requests.join(room));
  }

  /** Where messages wait on the server, asks for them. */
  fetch(client: RoomTestClient<M>): void {
    if (client.requests.read) client.send(client.requests.read(this.room));
  }
}

/**
 * Makes a `check(id, rule, script)` whose scripts are handed one of these contexts. They take turns,
 * so that a server that one of them stalls does not fail the others too.
 */
export function checksOn<S, P, C>(
  Context: new (base: CheckContext<S>, protocol: P) => C,
  protocol: P,
) {
  return (id: string, rule: string, run: (context: C) => Script<unknown>): Check<S> => {
    return { id, rule, alone: true, run: (base) => run(new Context(base, protocol)) };
  };
}
