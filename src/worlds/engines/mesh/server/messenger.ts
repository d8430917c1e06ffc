import type { Host } from '../../../../actors/host.js';
import { formatAddress, type Address } from '../../../../actors/network.js';
import type { Conversation } from '../../../scene.js';
import type { ProgramConfig } from '../../../world.js';
import { remember } from '../../recent.js';
import { sha256Of } from '../../sha256.js';
import type { Route } from '../codec.js';
import type { Note } from '../notes.js';
import type { MeshSettings } from '../settings.js';
import type { Inbox, MeshNode, Open, Post } from './node.js';

/** A user's posts that may be on their way at once. */
export const MAX_PENDING = 256;
const MAX_LINES = 200;
const HEAD_BYTES = 16;

/** A node with its user's side: bots, consoles and people all work through this. */
export class Messenger<S extends MeshSettings = MeshSettings> {
  readonly lines: Conversation['lines'][number][] = [];
  /** Set while the port is open. */
  node: MeshNode | undefined;
  private serial = 0;
  private pending = 0;

  constructor(
    readonly host: Host<Note>,
    private readonly config: ProgramConfig<S>,
    open: Open<S>,
  ) {
    open(host, config, this.inbox, (node) => {
      this.node = node;
      for (const peer of config.peers) node.join(peer);
    });
  }

  routes(): Route[] {
    return this.node?.router.table.routes() ?? [];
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
  file(): Post {
    const { file, fileSize = 0 } = this.config.settings;
    const { name, random } = this.host;
    return { kind: 'file', ...(file ?? { name: `${name}.bin`, bytes: random.bytes(fileSize) }) };
  }

  /** Sends a post, or returns why it does not. */
  post(to: string, post: Post, onSettled?: (failure?: string) => void): string | undefined {
    const { host, node } = this;
    if (!node?.router.table.routeTo(to)) return `${to} is not reachable`;
    if (this.pending >= MAX_PENDING) return `${MAX_PENDING} posts are on their way already`;
    const refusal = node.refusal(post, to);
    if (refusal) return refusal;
    const serial = ++this.serial;
    const { kind } = post;
    const [text, bytes] =
      kind === 'text' ? [post.text, Buffer.from(post.text)] : [post.name, post.bytes];
    const head = bytes.subarray(0, HEAD_BYTES);
    this.pending++;
    host.note({ type: 'posted', serial, to, kind, text, sha256: sha256Of(bytes), head });
    node.send(to, post, {
      progress: (share) => host.note({ type: 'progress', serial, share }),
      settle: (failure) => {
        this.pending--;
        host.note({ type: 'settled', serial, ...(failure && { failure }) });
        const from = `to ${this.nameOf(to)}`;
        if (failure) this.tell({ from, text: `${text} (failed: ${failure})`, tone: 'bad' });
        else this.tell({ from, text: `${text} (acknowledged)`, tone: 'good' });
        onSettled?.(failure);
      },
    });
    return undefined;
  }

  leave(): void {
    this.host.note({ type: 'left' });
    this.node?.leave();
    this.node = undefined;
  }

  private readonly inbox: Inbox = (received) => {
    const { from, kind, text } = received;
    this.host.note({ type: 'received', ...received });
    this.tell({ from: this.nameOf(from), text: kind === 'file' ? `sent the file ${text}` : text });
  };

  private tell(line: Messenger['lines'][number]): void {
    remember(this.lines, line, MAX_LINES);
    this.host.log(`${line.from}: ${line.text}`);
  }
}
