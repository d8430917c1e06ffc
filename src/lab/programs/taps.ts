import type { Host } from '../../actors/host.js';
import { formatAddress, type Address, type Connection } from '../../actors/network.js';
import type { ProgramConfig } from '../../worlds/world.js';
import { Tap } from '../tap.js';
import type { Casting } from './spec.js';

/** Journals all the traffic of a user's program, decoded as far as its world can. */
export class Taps {
  private readonly streams = new Set<Tap>();
  private readonly datagrams = new Map<string, Tap>();

  constructor(
    private readonly host: Host,
    private readonly casting: Casting,
    private readonly config: ProgramConfig,
  ) {}

  open(connection: Connection): Tap {
    const tap = new Tap(
      this.host,
      connection,
      false,
      this.casting.world.dissect?.(this.config.settings),
    );
    this.streams.add(tap);
    return tap;
  }

  /** The connection is gone, and need not be closed when the program ends. */
  forget(tap: Tap): void {
    this.streams.delete(tap);
  }

  between(local: Address, remote: Address): Tap {
    const link = formatAddress(remote);
    const key = `${local.port} ${link}`;
    const known = this.datagrams.get(key);
    if (known) return known;
    const ends = {
      link,
      peer: this.host.net.nameOf(remote),
      local,
      remote,
      dialled: this.casting.side === 'client',
    };
    const tap = new Tap(this.host, ends, true, this.casting.world.dissect?.(this.config.settings));
    this.datagrams.set(key, tap);
    return tap;
  }

  /** When a program ends, its system closes what it left open. */
  closeAll(): void {
    for (const tap of this.streams) tap.closed('self');
  }
}
