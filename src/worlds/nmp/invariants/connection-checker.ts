import type { Closer } from '../../../actors/journal.js';
import type { ConnectionChecker, Opening } from '../../engines/invariants/connections.js';
import type { NodeModel } from '../../engines/mesh/invariants/node-model.js';
import { isCompact, objectIn } from './wire.js';

/** The limits on the page: a longer or slower message is not read. */
const [MAX_BYTES, READ_MS] = [16 * 1024, 5000];

/** Section 3.2.2: whoever dials writes one compact message and closes, and the other end only reads. */
export class OneMessageChecker implements ConnectionChecker {
  private held = Buffer.alloc(0);
  private isWhole = false;

  constructor(
    private readonly node: NodeModel,
    private readonly opening: Opening,
    private readonly onMessage: (json: string, isWithinLimits: boolean) => void,
  ) {
    if (node.writesNotes) this.oweClose(READ_MS);
  }

  read(bytes: Buffer): void {
    if (!this.opening.dialled && !this.isWhole) this.take(bytes);
  }

  sent(bytes: Buffer): void {
    if (!this.opening.dialled) return this.violate('on a connection that it had accepted');
    const json = this.isWhole ? undefined : this.take(bytes);
    const rest = json === undefined ? bytes.toString() : this.held.toString().slice(json.length);
    if (this.isWhole && rest.trim()) this.violate('more than one message on a connection');
    else if (json && !isCompact(json)) this.violate('JSON that is not compact');
  }

  closed(by: Closer): void {
    const { node, opening, held } = this;
    node.duties.meet(`close ${opening.link}`);
    if (this.isWhole) return;
    node.saw('a connection ends without a whole message');
    if (by !== 'self') return;
    if (opening.dialled) return held.length > 0 ? this.violate('half a message') : undefined;
    const mayBeMessage = /^\s*(\{|$)/.test(held.toString()) && held.length <= MAX_BYTES;
    if (node.writesNotes && mayBeMessage && node.nowMs - opening.t < READ_MS - node.lagMs)
      node.violate('timers', `hung up on ${opening.peer} after ${node.nowMs - opening.t} ms`);
  }

  private take(bytes: Buffer): string | undefined {
    this.held = Buffer.concat([this.held, bytes]);
    const json = objectIn(this.held.toString());
    if (json === undefined) return undefined;
    this.isWhole = true;
    this.oweClose(0);
    this.onMessage(json, this.held.length <= MAX_BYTES);
    return json;
  }

  private oweClose(waitMs: number): void {
    const { node, opening } = this;
    const what = `close its connection with ${opening.peer}`;
    node.duties.meet(`close ${opening.link}`);
    node.owe(`close ${opening.link}`, { invariant: 'timers', what }, waitMs);
  }

  private violate(what: string): void {
    this.node.violate('wire-format', `sent ${this.opening.peer} ${what}`);
  }
}
