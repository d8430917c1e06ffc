import { Subject, tap, type Observable } from 'rxjs';
import type { Host } from '../../../../actors/host.js';
import { formatAddress, type Address } from '../../../../actors/network.js';
import type { Conversation } from '../../../scene.js';
import type { ProgramConfig } from '../../../world.js';
import { remember } from '../../recent.js';
import { sha256Of } from '../../sha256.js';
import { isIpv4 } from '../codec.js';
import type { Content, Note, Post, Settled } from '../notes.js';
import { Router } from './router.js';

/** A user's posts that may be on their way at once. */
const MAX_PENDING = 256;
const MAX_LINES = 200;
const HEAD_BYTES = 16;

/** A router with a user: a bot, or a person at a console. Each protocol adds its own packets. */
export abstract class MeshNode extends Router {
  readonly lines: Conversation['lines'][number][] = [];
  readonly settled$ = new Subject<Settled>();
  private pending = 0;
  private serial = 0;

  /** Why this post cannot be sent, if it cannot. */
  protected abstract refusal(post: Post): string | undefined;
  /** Starts a post, which is then settled once. */
  protected abstract send(post: Post): void;
  /** Where the node of that id listens, if the id tells. */
  protected abstract addressOf(id: string): Address | undefined;

  /** A node's name in this run, or else its id. */
  readonly nameOf = (id: string): string => {
    const address = this.addressOf(id);
    const name = address && this.host.net.nameOf(address);
    return name && name !== formatAddress(address) ? name : id;
  };

  /** Sends a post, or returns why it does not. */
  post(to: string, content: Content): string | undefined {
    if (!this.table.routeTo(to)) return `${to} is not reachable`;
    if (this.pending >= MAX_PENDING) return `${MAX_PENDING} posts are on their way already`;
    const post = { serial: this.serial + 1, to, ...content };
    const refusal = this.refusal(post);
    if (refusal) return refusal;
    const { bytes, ...facts } = post;
    const head = bytes.subarray(0, HEAD_BYTES);
    this.host.note({ type: 'posted', ...facts, sha256: sha256Of(bytes), head });
    this.serial++;
    this.pending++;
    this.send(post);
    return undefined;
  }

  settle({ serial, to, text }: Post, failure?: string): void {
    const settled = { type: 'settled', serial, ...(failure && { failure }) } as const;
    this.pending--;
    this.host.note(settled);
    const fate = failure ? `failed: ${failure}` : 'acknowledged';
    this.show(`to ${this.nameOf(to)}`, `${text} (${fate})`, failure ? 'bad' : 'good');
    this.settled$.next(settled);
  }

  receive(from: string, kind: Content['kind'], text: string): void {
    this.host.note({ type: 'received', from, kind, text });
    this.show(this.nameOf(from), kind === 'file' ? `sent the file ${text}` : text);
  }

  protected blame(address: Address, rule: string): void {
    this.host.blame(this.host.net.nameOf(address), rule);
  }

  private show(from: string, text: string, tone?: 'good' | 'bad'): void {
    remember(this.lines, { from, text, tone }, MAX_LINES);
    this.host.log(`${from}: ${text}`);
  }
}

/** Gives a node once its port is open. */
export type Open<S> = (host: Host<Note>, config: ProgramConfig<S>) => Observable<MeshNode>;

/** Opens a node, and joins the peers that it was told of. */
export function startNode<S>(
  open: Open<S>,
  host: Host<Note>,
  config: ProgramConfig<S>,
): Observable<MeshNode> {
  return open(host, config).pipe(tap((node) => config.peers.forEach((peer) => node.join(peer))));
}

/** The address that goes into a node's headers. Without one the node cannot run, and says so. */
export function ownIp(host: Host, bound: Address, given: string | undefined): string | undefined {
  const ip = given ?? bound.host;
  if (isIpv4(ip)) return ip;
  const text = `a node is known by its IPv4 address, and ${ip} is none: name it with --set address=…`;
  host.finish({ ok: false, text });
  return undefined;
}
