import type { Violate } from '../../checker.js';

/** The messages that one host has taken on, and not yet got whole, must fit its memory. */
export class MemoryModel {
  private totalBytes = 0;
  private readonly promised = new Map<string, number>();

  constructor(
    private readonly host: string,
    private readonly limitBytes: number,
    private readonly violate: Violate,
  ) {}

  /** What it has now promised on one connection. */
  promise(link: string, bytes: number): void {
    const growth = bytes - (this.promised.get(link) ?? 0);
    this.totalBytes += growth;
    if (bytes > 0) this.promised.set(link, bytes);
    else this.promised.delete(link);
    if (growth > 0 && this.totalBytes > this.limitBytes) {
      this.violate(
        'memory-limit',
        `${this.host} has taken on ${this.totalBytes} bytes, with room for ${this.limitBytes}`,
      );
    }
  }
}
