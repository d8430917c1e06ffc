import { distinctUntilChanged, map, merge, Subject, takeUntil, type Observable } from 'rxjs';
import type { Host } from '../../../actors/host.js';
import type { RunningMachine } from '../../../actors/machine.js';
import { formatAddress, type Address } from '../../../actors/network.js';
import { ofType } from '../../../actors/operators.js';
import { openPort } from '../../../actors/sockets.js';
import { serverOf } from '../../../worlds/config.js';
import type { Note } from '../../../worlds/engines/stop-and-wait/notes.js';
import { Receiver } from '../../../worlds/engines/stop-and-wait/receiver.js';
import {
  codec,
  fits,
  numbered,
  SEQUENCE_SPACE,
  type Packet,
} from '../../../worlds/udp-chat/codec/index.js';
import { formatBroadcast } from '../../../worlds/udp-chat/codec/texts.js';
import { isPush, MAX_AHEAD } from '../../../worlds/udp-chat/rules.js';
import {
  ackOf,
  queueOf,
  runSender,
  type ChatPort,
  type Sender,
} from '../../../worlds/udp-chat/server/sender.js';
import type { ProgramConfig } from '../../../worlds/world.js';
import { Mesh } from './mesh.js';
import { client, type Backlog, type Command } from './session.js';

export type ClientEvent = Note | { type: 'invited' };

export function openClient(host: Host<Note>, config: ProgramConfig): Observable<Client> {
  const server = serverOf(config);
  return openPort(host, config.address, codec).pipe(map((port) => new Client(host, port, server)));
}

function backlogs(change$: Observable<unknown>, count: () => number): Observable<Backlog> {
  return change$.pipe(
    map(() => count() > 0),
    distinctUntilChanged(),
    map((isBehind) => ({ type: 'backlog', isBehind })),
  );
}

/** A client's port: its requests to the server, the server's pushes, and the mesh. */
export class Client {
  readonly session: RunningMachine<typeof client>;
  /** What its user is told. */
  readonly event$: Observable<ClientEvent>;
  readonly backlog$: Observable<Backlog>;
  private readonly input$ = new Subject<Command | Packet>();
  private readonly reply$ = new Subject<Packet>();
  private readonly pushes = new Receiver(SEQUENCE_SPACE);
  private readonly requests: Sender;
  private readonly mesh: Mesh;

  constructor(
    host: Host<Note>,
    private readonly port: ChatPort,
    private readonly server: Address,
  ) {
    const session = host.run(client, {
      name: 'client',
      input: { server: host.net.nameOf(server) },
    });
    const { emitted$, ended$, done$ } = session;
    const requests = runSender(host, port, server, 'requests');
    const mesh = new Mesh(host, port);
    [this.session, this.requests, this.mesh] = [session, requests, mesh];

    requests.receive(emitted$.pipe(ofType('offer')), this.reply$.pipe(map(ackOf))).stopOn(ended$);
    session.receive(this.input$, requests.emitted$.pipe(ofType('gaveUp')));
    session.receive(backlogs(mesh.change$, () => mesh.backlog));
    host.subscribe(emitted$.pipe(ofType('roster')), ({ contacts }) => mesh.meet(contacts));
    host.subscribe(emitted$.pipe(ofType('direct')), ({ text }) => mesh.say(text));
    host.subscribe(mesh.note$, (note) => host.note(note));
    host.subscribe(done$, (verdict) => host.finish(verdict));
    host.subscribe(port.received$.pipe(takeUntil(ended$)), ({ message, from }) => {
      if (message.type === 'malformed') return;
      if (formatAddress(from) !== formatAddress(server)) mesh.hear(message, from);
      else if (isPush(message)) this.takePush(message);
      else this.takeReply(message);
    });

    const note$ = emitted$.pipe(
      ofType('note'),
      map(({ note }) => note),
    );
    this.event$ = merge(note$, mesh.note$, emitted$.pipe(ofType('invited')));
    this.backlog$ = backlogs(merge(requests.emitted$, mesh.change$), () => this.backlog);
  }

  private get backlog(): number {
    return Math.max(queueOf(this.requests).length, this.mesh.backlog);
  }

  /** Returns the reason if it cannot be done. */
  command(command: Command): string | undefined {
    const { snapshot } = this.session;
    if ('text' in command && !fits(formatBroadcast(command.text, snapshot.context.name))) {
      return 'that is too long for one packet';
    }
    if (this.backlog >= MAX_AHEAD && command.type !== 'logout') return 'too much is still unsent';
    if (snapshot.status !== 'active' || !snapshot.can(command)) return 'that cannot be done now';
    this.input$.next(command);
    return undefined;
  }

  /** Until the ACK of its connect has come, a push is left for the server to send again. */
  private takePush(push: Packet): void {
    if (!this.session.snapshot.context.name) return;
    this.port.send(numbered({ type: 'ack' }, push.sequence), this.server);
    if (this.pushes.admit(push.sequence)) this.input$.next(push);
  }

  /** Of the ACKs, only those of a connect and a disconnect mean anything to the session. */
  private takeReply(reply: Packet): void {
    const [request] = queueOf(this.requests);
    if (request?.sequence !== reply.sequence) return;
    this.reply$.next(reply);
    const isAwaited = request.type === 'connect' || request.type === 'disconnect';
    if (reply.type !== 'ack' || isAwaited) this.input$.next(reply);
  }
}
