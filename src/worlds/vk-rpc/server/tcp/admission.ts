import { filter, take, type Subscription } from 'rxjs';
import type { Connection } from '../../../../actors/network.js';
import type { Memory } from '../memory.js';

/** Stops reading a connection until there is room for the whole of the packet that it has begun. */
export class Admission {
  private reservedBytes = 0;
  private waiting: Subscription | undefined;

  constructor(
    private readonly memory: Memory,
    private readonly connection: Connection,
  ) {}

  /** Gives back the room of the last packet; 0 asks for no more. */
  expect(length: number): void {
    const { memory, connection, reservedBytes } = this;
    this.waiting?.unsubscribe();
    this.reservedBytes = 0;
    memory.release(reservedBytes);
    const admit = (): boolean => {
      if (memory.reserve(length)) this.reservedBytes = length;
      return this.reservedBytes === length;
    };
    if (admit()) return;
    connection.pause();
    this.waiting = memory.freed$.pipe(filter(admit), take(1)).subscribe(() => connection.resume());
  }
}
