import { StringDecoder } from 'node:string_decoder';
import type { Host } from '../../actors/host.js';
import { unbundled } from './location.js';

/** A longer line of a program's output is broken. */
export const MAX_LINE_LENGTH = 2000;

/** Hands on what a program prints, a line at a time. */
export class Output {
  lastLine = '';
  private readonly decoder = new StringDecoder();
  private held = '';

  constructor(private readonly onLine: (line: string) => void) {}

  write(chunk: Buffer | string): void {
    const lines = (this.held + this.decoder.write(chunk)).split('\n');
    this.held = lines.pop() ?? '';
    for (const line of lines) this.log(line);
    if (this.held.length > MAX_LINE_LENGTH) this.flush();
  }

  flush(): void {
    this.log(this.held);
    this.held = '';
  }

  private log(line: string): void {
    const text = unbundled(line.trimEnd());
    for (let at = 0; at < text.length; at += MAX_LINE_LENGTH)
      this.onLine(text.slice(at, at + MAX_LINE_LENGTH));
    this.lastLine = text || this.lastLine;
  }
}

/** `stderr` explains an error. */
export function describeExit(status: number, { lastLine }: Output): string {
  const words = status !== 0 && lastLine ? `: ${lastLine.trim().slice(0, 200)}` : '';
  return `exited with status ${status}${words}`;
}

/** Ends a program's life in the journal. */
export function reportExit(host: Host, status: number, stderr: Output): void {
  const text = describeExit(status, stderr);
  host.finish({ ok: status === 0, text });
  host.record({ t: host.clock.now(), host: host.name, type: 'exit', status, text });
}
