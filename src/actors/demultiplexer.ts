import { Observable, type Subscriber } from 'rxjs';

/**
 * Shares one stream out among many receivers by key, such as a port's datagrams among its sessions.
 */
export class Demultiplexer<Key, T> {
  private readonly channels = new Map<Key, Subscriber<T>>();

  get size(): number {
    return this.channels.size;
  }

  has(key: Key): boolean {
    return this.channels.has(key);
  }

  /** What is sent to `key`. The key belongs to the latest subscriber, until that unsubscribes. */
  channel(key: Key): Observable<T> {
    return new Observable<T>((subscriber) => {
      this.channels.set(key, subscriber);
      return () => {
        if (this.channels.get(key) === subscriber) this.channels.delete(key);
      };
    });
  }

  /** Returns false if the key belongs to nobody. */
  send(key: Key, value: T): boolean {
    const subscriber = this.channels.get(key);
    subscriber?.next(value);
    return subscriber !== undefined;
  }
}
