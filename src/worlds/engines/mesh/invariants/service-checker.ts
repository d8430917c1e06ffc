import type { Entry, Tagged } from '../../../../actors/journal.js';
import type { Violate } from '../../../checker.js';
import type { Note, Posted } from '../notes.js';
import type { NodeModel } from './node-model.js';
import type { RoutingModel } from './routing-model.js';

interface Life {
  readonly startMs: number;
  /** When the life before it ended, if there was one. */
  readonly formerEndMs: number | undefined;
  endMs?: number;
}

interface Watched {
  readonly post: Posted;
  readonly to: string;
  readonly postedMs: number;
}

/**
 * A post to a neighbour needs nothing from any third node, so on a quiet link it does not fail:
 * neither for what others do (`fairness`), nor because one end has just restarted (`recovery`).
 * Unlike `delivery`, this holds while strangers are about and routes still change.
 */
export class ServiceChecker {
  private readonly lives = new Map<string, Life>();
  private readonly watched = new Map<string, Watched>();
  /** By sender and receiver, when the latest post was made that was acknowledged. */
  private readonly servedMs = new Map<string, number>();

  constructor(
    private readonly model: RoutingModel,
    private readonly violate: Violate,
  ) {}

  see(entry: Entry<Tagged, Note>, node: NodeModel): void {
    const { host, t } = entry;
    const life = this.lives.get(host);
    const note = entry.type === 'note' ? entry.note : undefined;
    if (life && (entry.type === 'stop' || note?.type === 'left')) life.endMs ??= t;
    // The first release promised neither.
    else if (note?.type === 'identity' && note.revision !== undefined)
      this.lives.set(host, { startMs: t, formerEndMs: life?.endMs });
    else if (note?.type === 'posted') this.posted(node, note);
    else if (note?.type === 'settled') this.settled(node, note.serial, note.failure);
  }

  private posted({ name, nowMs }: NodeModel, post: Posted): void {
    const to = this.model.names.get(post.to);
    const key = `${name}/${post.serial}`;
    const isNeighbour = this.model.tables.get(name)?.get(post.to)?.via === post.to;
    if (to !== undefined && isNeighbour) this.watched.set(key, { post, to, postedMs: nowMs });
    else this.watched.delete(key);
  }

  private settled(node: NodeModel, serial: number, failure: string | undefined): void {
    const { name } = node;
    const watched = this.watched.get(`${name}/${serial}`);
    this.watched.delete(`${name}/${serial}`);
    if (!watched) return;
    const { post, to, postedMs } = watched;
    if (failure === undefined) return void this.servedMs.set(`${name} ${to}`, postedMs);
    if (!this.wasQuiet(node, watched)) return;
    const servedMs = this.servedMs.get(`${name} ${to}`) ?? -Infinity;
    const what = `the ${post.kind} "${post.text}" from ${name} to its neighbour ${to} failed`;
    const restarted = [name, to].find((each) => {
      const life = this.lives.get(each);
      return life?.formerEndMs !== undefined && servedMs < life.startMs;
    });
    if (restarted) this.violate('recovery', `${what} after ${restarted} had restarted: ${failure}`);
    else this.violate('fairness', `${what} on a quiet link: ${failure}`);
  }

  /** Both ends ran throughout, and the network had long been without a fault or any other stop. */
  private wasQuiet({ name, spec, network }: NodeModel, { to, postedMs }: Watched): boolean {
    const [sender, receiver] = [this.lives.get(name), this.lives.get(to)];
    if (!sender || !receiver || (sender.endMs ?? receiver.endMs) !== undefined) return false;
    const { startMs, formerEndMs = Infinity } = receiver;
    // A node that was away for nearly the time-out may be given up before it is heard again.
    const heardMs = startMs + 2 * spec.beatMs + 6 * network.transitMs;
    const isBack = postedMs > heardMs || heardMs < formerEndMs + spec.silence.leastMs;
    const quietMs = postedMs - spec.silence.mostMs;
    const hasOtherStopped = [...this.lives].some(
      ([other, { endMs, formerEndMs }]) =>
        other !== name && other !== to && (endMs ?? formerEndMs ?? -Infinity) > quietMs,
    );
    return (
      isBack &&
      postedMs > startMs + network.transitMs &&
      Math.max(network.mishapMs, network.cutMs) < quietMs &&
      6 * network.transitMs < spec.answerMs &&
      !hasOtherStopped
    );
  }
}
