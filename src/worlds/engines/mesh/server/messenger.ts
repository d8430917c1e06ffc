import { ReplaySubject } from 'rxjs';
import type { Host } from '../../../../actors/host.js';
import { formatAddress, type Address } from '../../../../actors/network.js';
import type { Conversation } from '../../../scene.js';
import type { ProgramConfig } from '../../../world.js';
import { remember } from '../../recent.js';
import { sha256Of } from '../../sha256.js';
import type { Route } from '../codec.js';
import type { Note, Received, Settled } from '../notes.js';
import type { MeshSettings } from '../settings.js';
import type { Content, MeshNode, Open, Post } from './node.js';

/** A user's posts that may be on their way at once. */
const MAX_PENDING = 256;
const MAX_LINES = 200;
const HEAD_BYTES = 16;

export function textContent(text: string): Content {
  return { kind: 'text', text, bytes: Buffer.from(text) };
}

/** The user's side of a node: bots, consoles and people all work through this. */
export class Messenger<S extends MeshSettings = MeshSettings> {
  readonly lines: Conversation['lines'][number][] = [];
  readonly opened$ = new ReplaySubject<MeshNode>(1);
  /** Set while the port is open. */
  node: MeshNode | undefined;
  private readonly pending = new Map<number, Post>();
  private serial = 0;

  constructor(
    readonly host: Host<Note>,
    private readonly config: ProgramConfig<S>,
    open: Open<S>,
  ) {
    host.subscribe(open(host, config), (node) => {
      this.node = node;
      host.subscribe(node.result$, (result) => this.report(result));
      this.opened$.next(node);
      for (const peer of config.peers) node.join(peer);
    });
  }

  routes(): Route[] {
    return this.node?.state.table.routes() ?? [];
  }

  /** A node's name in this run, or else its id. */
  readonly nameOf = (id: string): string => {
    const address = this.node?.addressOf(id);
    const name = address && this.host.net.nameOf(address);
    return name && name !== formatAddress(address) ? name : id;
  };

  join(address: Address): void {
    this.host.note({ type: 'joined', peer: this.host.net.nameOf(address) });
    this.node?.join(address);
  }

  /** The file of the settings, or else one of random bytes. */
  file(): Content {
    const { file, fileSize = 0 } = this.config.settings;
    const { name, random } = this.host;
    return {
      kind: 'file',
      text: file?.name ?? `${name}.bin`,
      bytes: file?.bytes ?? random.bytes(fileSize),
    };
  }

  /** Sends a post, or returns why it does not. */
  post(to: string, content: Content): string | undefined {
    const { host, node, pending } = this;
    if (!node?.state.table.routeTo(to)) return `${to} is not reachable`;
    if (pending.size >= MAX_PENDING) return `${MAX_PENDING} posts are on their way already`;
    const post = { serial: this.serial + 1, to, ...content };
    const refusal = node.refusal(post);
    if (refusal) return refusal;
    const { bytes, ...facts } = post;
    host.note({
      type: 'posted',
      ...facts,
      sha256: sha256Of(bytes),
      head: bytes.subarray(0, HEAD_BYTES),
    });
    pending.set(++this.serial, post);
    node.send(post);
    return undefined;
  }

  leave(): void {
    this.host.note({ type: 'left' });
    this.node?.leave();
    this.node?.router.stop();
    this.node = undefined;
  }

  private report(result: Received | Settled): void {
    this.host.note(result);
    if (result.type === 'received') {
      const { from, kind, text } = result;
      return this.show(this.nameOf(from), kind === 'file' ? `sent the file ${text}` : text);
    }
    const { serial, failure } = result;
    const post = this.pending.get(serial);
    if (!post) return;
    this.pending.delete(serial);
    const fate = failure ? `failed: ${failure}` : 'acknowledged';
    this.show(`to ${this.nameOf(post.to)}`, `${post.text} (${fate})`, failure ? 'bad' : 'good');
  }

  private show(from: string, text: string, tone?: 'good' | 'bad'): void {
    remember(this.lines, { from, text, tone }, MAX_LINES);
    this.host.log(`${from}: ${text}`);
  }
}
