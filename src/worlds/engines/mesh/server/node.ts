import { Subject, tap, type Observable } from 'rxjs';
import type { Host } from '../../../../actors/host.js';
import { formatAddress, type Address } from '../../../../actors/network.js';
import type { Conversation } from '../../../scene.js';
import type { ProgramConfig } from '../../../world.js';
import { Transfers } from '../../console/transfers.js';
import { remember } from '../../recent.js';
import { sha256Of } from '../../sha256.js';
import { SharedLimit } from '../../shared-limit.js';
import { isIpv4 } from '../codec.js';
import type { Content, Note, Post, Settled } from '../notes.js';
import { Router } from './router.js';

/** A user's posts that may be on their way at once: in all, and to one node. */
const PENDING = { total: 256, share: 64 };
const MAX_LINES = 200;
const HEAD_BYTES = 16;

type Line = Conversation['lines'][number];

/** A router with a user: a bot, or a person at a console. Each protocol adds its own packets. */
export abstract class MeshNode extends Router {
  readonly lines: Line[] = [];
  readonly transfers = new Transfers(this.host.clock, (text) => this.host.log(text));
  readonly settled$ = new Subject<Settled>();
  /** A neighbour has started again under a new id. */
  readonly renamed$ = new Subject<{ former: string; id: string }>();
  private readonly limit = new SharedLimit<string, number>(PENDING);
  /** By serial number, what the user is shown of a post until it is settled. */
  private readonly pending = new Map<number, { line: Line; label: string; size: number }>();
  private serial = 0;

  /** A text in pieces that each fit in a post. */
  abstract split(text: string): string[];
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
    const post = { serial: this.serial + 1, to, ...content };
    const { bytes, ...facts } = post;
    const { serial, text } = post;
    const name = this.nameOf(to);
    const refusal = this.refusal(post);
    if (refusal) return refusal;
    if (!this.limit.take(to, serial)) return `not sent to ${name}: too much is on its way already`;
    const head = bytes.subarray(0, HEAD_BYTES);
    this.host.note({ type: 'posted', ...facts, sha256: sha256Of(bytes), head });
    this.serial++;
    const line: Line = { from: `to ${name}`, text: `${text} (sending)`, tone: 'dim' };
    remember(this.lines, line, MAX_LINES);
    this.pending.set(serial, { line, label: `${text} to ${name}`, size: bytes.length });
    if (post.kind === 'file') this.showProgress({ serial, share: 0 });
    this.send(post);
    return undefined;
  }

  showProgress({ serial, share }: { serial: number; share: number }): void {
    const pending = this.pending.get(serial);
    if (pending) this.transfers.update(pending.label, share * pending.size, pending.size);
  }

  settle({ serial, to, text }: Post, failure?: string): void {
    const settled = { type: 'settled', serial, ...(failure && { failure }) } as const;
    const pending = this.pending.get(serial);
    this.pending.delete(serial);
    this.limit.delete(serial);
    if (pending) this.transfers.end(pending.label);
    this.host.note(settled);
    const fate = failure ? `failed: ${failure}` : 'acknowledged';
    const line = { from: `to ${this.nameOf(to)}`, text: `${text} (${fate})` };
    this.show({ ...line, tone: failure ? 'bad' : 'good' }, pending?.line);
    this.settled$.next(settled);
  }

  receive(from: string, kind: Content['kind'], text: string): void {
    this.host.note({ type: 'received', from, kind, text });
    const shown = kind === 'file' ? `sent a file, saved as ${text}` : text;
    this.show({ from: this.nameOf(from), text: shown });
  }

  tellUser(text: string, tone: Line['tone'] = 'dim'): void {
    this.show({ text, tone });
  }

  protected blame(address: Address, rule: string): void {
    this.host.blame(this.host.net.nameOf(address), rule);
  }

  /** Good news takes the place of the line that waited for it. Bad news must not be missed. */
  private show(line: Line, waiting?: Line): void {
    const at = waiting ? this.lines.indexOf(waiting) : -1;
    if (at >= 0 && line.tone === 'good') this.lines[at] = line;
    else {
      if (at >= 0) this.lines.splice(at, 1);
      remember(this.lines, line, MAX_LINES);
    }
    this.host.log(line.from ? `${line.from}: ${line.text}` : line.text);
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
  return open(host, config).pipe(
    tap((node) => {
      for (const peer of config.peers) {
        const refusal = node.join(peer);
        if (refusal) node.tellUser(refusal, 'bad');
      }
    }),
  );
}

/** The address that goes into a node's headers. Without one the node cannot run, and says so. */
export function ownIp(host: Host, bound: Address, given: string | undefined): string | undefined {
  const ip = given ?? bound.host;
  if (isIpv4(ip)) return ip;
  const text = `a node is known by its IPv4 address, and ${ip} is none: name it with --set address=…`;
  host.finish({ ok: false, text });
  return undefined;
}
