import type { Socket } from 'node:net';

/**
 * The connections that one listener holds. When it is full, a newcomer takes the place of the newest
 * from an address that has more than its own, or else of the oldest that has never sent a byte.
 */
export class Admission {
  private readonly byAddress = new Map<string | undefined, Set<Socket>>();
  private count = 0;

  constructor(private readonly limit: number) {}

  /** False if there is no place for it. */
  admit(socket: Socket): boolean {
    const address = socket.remoteAddress;
    if (this.count >= this.limit && !this.evictFor(address)) return false;
    this.byAddress.set(address, (this.byAddress.get(address) ?? new Set<Socket>()).add(socket));
    this.count++;
    socket.once('close', () => this.remove(address, socket));
    return true;
  }

  private evictFor(address: string | undefined): boolean {
    const own = this.byAddress.get(address) ?? new Set<Socket>();
    let [from, most] = [address, own];
    for (const [other, sockets] of this.byAddress)
      if (sockets.size > Math.max(most.size, own.size + 1)) [from, most] = [other, sockets];
    const victim =
      most === own ? [...own].find(({ bytesRead }) => bytesRead === 0) : [...most].at(-1);
    if (!victim) return false;
    this.remove(from, victim);
    victim.destroy(new Error('its place was needed for another'));
    return true;
  }

  private remove(address: string | undefined, socket: Socket): void {
    const sockets = this.byAddress.get(address);
    if (!sockets?.delete(socket)) return;
    this.count--;
    if (sockets.size === 0) this.byAddress.delete(address);
  }
}
