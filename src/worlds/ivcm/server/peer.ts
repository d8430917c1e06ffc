import type { Actor } from 'xstate';
import type { Host } from '../../../actors/host.js';
import type { Address } from '../../../actors/network.js';
import type { Inbox } from '../../engines/mesh/server/node.js';
import type { Router } from '../../engines/mesh/server/router.js';
import { bodiesOf, decodeTable, encodeTable, type Body, type Kind } from '../codec/index.js';
import { assembly } from './assembly.js';
import { Channel } from './channel.js';
import { Conversation, type Identity } from './conversation.js';

/** What a peer's parts need of their node. */
export interface Home {
  readonly host: Host;
  readonly identity: Identity;
  readonly router: Router;
  readonly inbox: Inbox;
  /** Along the route, unless an address is given. */
  transmit(destination: string, body: Body, address?: Address): void;
}

/** All that a node keeps for one other, near or far. */
export class Peer {
  readonly channel: Channel;
  readonly conversation: Conversation;
  readonly assembly: Actor<typeof assembly>;
  private lastTable: Buffer | undefined;

  constructor(
    private readonly home: Home,
    private readonly id: string,
  ) {
    const { host, identity, inbox } = home;
    this.channel = new Channel(host, id, (body, address) => home.transmit(id, body, address));
    this.conversation = new Conversation(host, identity, id, this.channel, inbox);
    this.assembly = host.spawn(assembly, {
      name: `assembly from ${id}`,
      input: undefined,
      onEmit: (order) =>
        order.type === 'ack' ? home.transmit(id, order) : this.judge(order.kind, order.bytes),
    });
  }

  get isSendingFile(): boolean {
    const snapshot = this.assembly.getSnapshot();
    const { fileAnnounced, previous } = snapshot.context;
    return fileAnnounced || (snapshot.matches('collecting') && previous?.kind === 'file');
  }

  /** Answers an Initiate authentication. The caller is a neighbour once it has acknowledged. */
  admit(address: Address): void {
    const { router } = this.home;
    this.channel.send('authentication', {
      address,
      bodies: () => [{ type: 'success', sequence: 0 }],
      done: (delivered) => delivered && router.heard({ id: this.id, address }) && router.trigger(),
    });
  }

  advertise(address: Address): void {
    const { router } = this.home;
    const isNeighbour = (): boolean => router.neighbourAt(address)?.id === this.id;
    this.channel.send('routing', {
      address,
      bodies: () =>
        isNeighbour() ? bodiesOf('routing', encodeTable(router.vectorFor(this.id))) : [],
      done: (delivered) => delivered || this.advertise(address),
    });
  }

  stop(): void {
    this.channel.stop();
    this.assembly.stop();
    this.conversation.stop();
  }

  private judge(kind: Kind, payload: Buffer): void {
    try {
      if (kind === 'routing') this.takeTable(payload);
      else this.conversation.take(kind, payload);
      this.assembly.send({ type: 'accepted' });
    } catch (error) {
      const reason = error instanceof Error ? error.message : 'it cannot be read';
      this.home.host.blame(this.id, `its ${kind} message was refused: ${reason}`);
      this.assembly.send({ type: 'refused' });
    }
  }

  private takeTable(payload: Buffer): void {
    const { router } = this.home;
    const adverts = decodeTable(payload);
    if (!adverts) throw new Error('an entry is five bytes long');
    router.learn(this.id, adverts);
    // It may have lost a route that we have, and should not wait 30 s to hear of it.
    const neighbour = router.nextHop(this.id);
    const hasChanged = this.lastTable?.equals(payload) === false;
    if (hasChanged && neighbour?.id === this.id) this.advertise(neighbour.address);
    this.lastTable = payload;
  }
}
