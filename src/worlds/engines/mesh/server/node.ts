import type { Host } from '../../../../actors/host.js';
import type { Address } from '../../../../actors/network.js';
import type { ProgramConfig } from '../../../world.js';
import { isIpv4 } from '../codec.js';
import type { Note, Received } from '../notes.js';
import type { Router } from './router.js';

/** What one user sends to another. */
export type Post =
  | { readonly kind: 'text'; readonly text: string }
  | { readonly kind: 'file'; readonly name: string; readonly bytes: Buffer };

/** How a node reports on a post. It settles each once, and without a failure if it was acknowledged. */
export interface Receipt {
  progress(share: number): void;
  settle(failure?: string): void;
}

/** One protocol's node, as its user sees it. */
export interface MeshNode {
  readonly router: Router;
  join(address: Address): void;
  /** Why this post cannot be sent, if it cannot. */
  refusal(post: Post, to: string): string | undefined;
  send(to: string, post: Post, receipt: Receipt): void;
  /** Says goodbye, as far as the protocol has a way to, and falls silent. */
  leave(): void;
  /** Where the node of that id listens, if the id tells. */
  addressOf(id: string): Address | undefined;
}

export type Inbox = (received: Omit<Received, 'type'>) => void;

/** Opens a node's port, and hands the node over once it is open. */
export type Open<S> = (
  host: Host<Note>,
  config: ProgramConfig<S>,
  inbox: Inbox,
  onOpen: (node: MeshNode) => void,
) => void;

/** The address that goes into a node's headers. Without one the node cannot run, and says so. */
export function ownIp(host: Host, bound: Address, given: string | undefined): string | undefined {
  const ip = given ?? bound.host;
  if (isIpv4(ip)) return ip;
  const text = `a node is known by its IPv4 address, and ${ip} is none: name it with --set address=…`;
  host.finish({ ok: false, text });
  return undefined;
}
