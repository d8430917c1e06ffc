import { filter, map, merge, Subject, type Observable } from 'rxjs';
import { store, type Files } from '../../../actors/files.js';
import type { RunningMachine } from '../../../actors/machine.js';
import type { Address } from '../../../actors/network.js';
import { ofType, silence } from '../../../actors/operators.js';
import { textOfThrown } from '../../../actors/thrown.js';
import type { Post } from '../../engines/mesh/notes.js';
import type { MeshNode } from '../../engines/mesh/server/node.js';
import { decodeTable, type Body, type Kind } from '../codec/index.js';
import { ABANDON_MS } from '../rules.js';
import { assembly } from './assembly.js';
import { channel, type ChannelEvent, type Transfer } from './channel.js';
import { KeyStore, type Identity } from './key-store.js';
import { session, type SessionEvent, type Step } from './session.js';

/** The kinds of transfer that a session asks for, and waits on. */
const OF_SESSION = ['keyRequest', 'session', 'text', 'file'];

/**
 * The machines for one other node, near or far. Posts go through the session and the keys into the
 * channel. Fragments come through the assembly and the keys to the user, or to the router.
 */
export class Peer {
  readonly toSession$ = new Subject<SessionEvent>();
  readonly toChannel$ = new Subject<ChannelEvent>();
  readonly toAssembly$ = new Subject<Body>();
  /** Along the route, unless an address is given. */
  readonly send$: Observable<{ message: Body; address?: Address }>;
  private readonly assembly: RunningMachine<typeof assembly>;
  private readonly posts: RunningMachine<typeof session>;
  private readonly stop$ = new Subject<void>();
  private readonly keys: KeyStore;
  private lastTable: Buffer | undefined;

  constructor(
    private readonly node: MeshNode,
    private readonly identity: Identity,
    private readonly id: string,
    private readonly files: Files,
  ) {
    const { host, state } = node;
    const input = { hasKeyring: identity.keyring !== undefined };
    const posts = (this.posts = host.run(session, { name: `session with ${id}`, input }));
    const out = host.run(channel, { name: `channel to ${id}`, input: { state, peer: id } });
    this.assembly = host.run(assembly, { name: `assembly from ${id}`, input: undefined });
    for (const running of [posts, out, this.assembly]) running.stopOn(this.stop$);
    this.keys = new KeyStore(host, identity, id);

    const ack$ = this.assembly.emitted$.pipe(ofType('send'));
    const whole$ = this.assembly.emitted$.pipe(ofType('whole'));
    this.assembly.receive(
      this.toAssembly$,
      ack$.pipe(silence(ABANDON_MS, host.clock)),
      whole$.pipe(map(({ kind, payload }) => ({ type: this.verify(kind, payload) }))),
    );
    this.send$ = merge(ack$, out.receive(this.toChannel$).emitted$.pipe(ofType('send')));

    const ended$ = out.emitted$.pipe(ofType('delivered', 'failed'));
    posts.receive(
      this.toSession$,
      ended$.pipe(filter(({ transfer }) => OF_SESSION.includes(transfer.kind))),
    );
    host.subscribe(posts.emitted$, (step) =>
      step.type === 'settled' ? node.settle(step.post, step.failure) : this.carryOut(step),
    );
    host.subscribe(out.emitted$.pipe(ofType('note')), ({ note }) => {
      if (note.type === 'progress') node.showProgress(note);
    });

    // A caller is a neighbour once it has acknowledged Authentication succeeded.
    host.subscribe(ended$, ({ type, transfer: { kind, address } }) => {
      if (type === 'delivered' && kind === 'success' && address && node.admit({ id, address }))
        node.trigger();
    });
  }

  get isSendingFile(): boolean {
    const { snapshot } = this.assembly;
    const { fileAnnounced, previous } = snapshot.context;
    return fileAnnounced || (snapshot.matches('collecting') && previous?.kind === 'file');
  }

  /** Returns the posts that are not settled. */
  stop(): readonly Post[] {
    const { posts } = this.posts.snapshot.context;
    this.stop$.next();
    return posts;
  }

  transfer(transfer: Transfer): void {
    this.toChannel$.next({ type: 'transfer', transfer });
  }

  private carryOut(step: Step): void {
    if (step.type === 'requestKey')
      return this.transfer({ kind: 'keyRequest', payload: this.identity.own.exported });
    if (step.type === 'sendPost') {
      const { kind, bytes, serial } = step.post;
      return this.transfer({ kind, payload: this.keys.encrypt(bytes), serial });
    }
    try {
      this.transfer({ kind: 'session', payload: this.keys.renewKey() });
    } catch (error) {
      this.node.host.log(`cannot encrypt to the key of ${this.id}: ${textOfThrown(error)}`);
      this.toSession$.next({ type: 'failed' });
    }
  }

  private verify(kind: Kind, payload: Buffer): 'accepted' | 'refused' {
    try {
      this.take(kind, payload);
      return 'accepted';
    } catch (error) {
      this.node.host.blame(this.id, `its ${kind} message was refused: ${textOfThrown(error)}`);
      return 'refused';
    }
  }

  private take(kind: Kind, payload: Buffer): void {
    const { node, keys, id } = this;
    if (kind === 'routing') {
      this.takeTable(payload);
    } else if (kind === 'session') {
      keys.takeKey(payload);
      this.toSession$.next({ type: 'theirKey' });
    } else if (kind === 'text' || kind === 'file') {
      const plain = keys.decrypt(kind, payload);
      // The protocol carries no file names.
      const text = kind === 'text' ? plain.toString() : store(this.files, `${id}.bin`, plain);
      node.receive(id, kind, text);
    } else {
      keys.takeCertificate(payload);
      if (kind === 'keyRequest')
        this.transfer({ kind: 'keyReply', payload: this.identity.own.exported });
      this.toSession$.next({ type: kind });
    }
  }

  private takeTable(payload: Buffer): void {
    const adverts = decodeTable(payload);
    if (!adverts) throw new Error('an entry is five bytes long');
    const hasChanged = this.lastTable?.equals(payload) === false;
    this.lastTable = payload;
    const neighbour = this.node.state.neighbours.get(this.id);
    if (!neighbour) return;
    this.node.learn(neighbour, adverts);
    // It may have lost a route that we have, and should not wait 30 s to hear of it.
    if (hasChanged) this.transfer({ kind: 'routing', address: neighbour.address });
  }
}
