import { Subject, type Observable } from 'rxjs';
import type { Host } from '../../../../actors/host.js';
import type { Address } from '../../../../actors/network.js';
import type { ProgramConfig } from '../../../world.js';
import { isIpv4 } from '../codec.js';
import type { Note, Received, Settled } from '../notes.js';
import type { Rules } from '../rules/index.js';
import type { MeshSettings } from '../settings.js';
import { Router } from './router.js';
import { NodeState } from './state.js';

/** What one user sends to another. */
export interface Content {
  readonly kind: 'text' | 'file';
  /** The text, or the file's name. */
  readonly text: string;
  readonly bytes: Buffer;
}

export interface Post extends Content {
  readonly serial: number;
  readonly to: string;
}

/** A node with an open port. Each protocol adds its own packets. */
export abstract class MeshNode {
  readonly state: NodeState;
  readonly router: Router;
  /** What has come for its user, and once for each post how that ended. */
  readonly result$ = new Subject<Received | Settled>();

  constructor(
    readonly host: Host<Note>,
    readonly id: string,
    rules: Rules,
    { splitHorizon }: MeshSettings,
  ) {
    host.note({ type: 'identity', id });
    this.state = new NodeState(id, splitHorizon ? rules : { ...rules, horizon: 'off' }, host.clock);
    this.router = new Router(host, this.state);
  }

  abstract join(address: Address): void;
  /** Why this post cannot be sent, if it cannot. */
  abstract refusal(post: Post): string | undefined;
  abstract send(post: Post): void;
  /** Says goodbye, as far as the protocol has a way to, and closes its port. */
  abstract leave(): void;
  /** Where the node of that id listens, if the id tells. */
  abstract addressOf(id: string): Address | undefined;

  protected blame(address: Address, rule: string): void {
    this.host.blame(this.host.net.nameOf(address), rule);
  }
}

/** Gives a node once its port is open. */
export type Open<S> = (host: Host<Note>, config: ProgramConfig<S>) => Observable<MeshNode>;

/** The address that goes into a node's headers. Without one the node cannot run, and says so. */
export function ownIp(host: Host, bound: Address, given: string | undefined): string | undefined {
  const ip = given ?? bound.host;
  if (isIpv4(ip)) return ip;
  const text = `a node is known by its IPv4 address, and ${ip} is none: name it with --set address=…`;
  host.finish({ ok: false, text });
  return undefined;
}
