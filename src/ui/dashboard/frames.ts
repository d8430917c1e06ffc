import { stripVTControlCharacters } from 'node:util';
import { run } from '../line.js';

/**
 * A stream for Ink to write whole frames to. Only the rows that changed reach the terminal, each
 * over the old one. Ink's own writer erases first, which flickers, and cannot use the last row.
 */
export function flickerFree(terminal: NodeJS.WriteStream): NodeJS.WriteStream {
  let shown: string[] = [];
  let size = '';
  const write = (frame: unknown, done?: unknown): boolean => {
    // What has no line end is not a frame, but Ink moving or hiding the cursor.
    if (typeof frame === 'string' && frame.includes('\n')) {
      const resized = size !== `${terminal.columns}x${terminal.rows}`;
      const rows = frame.split('\n').slice(0, terminal.rows || undefined);
      const changes = rows.map((row, n) =>
        resized || row !== shown[n]
          ? `\x1b[${n + 1}H${row}\x1b[0m${eraseAfter(row, terminal.columns)}`
          : '',
      );
      terminal.write((resized ? '\x1b[2J' : '') + changes.join(''));
      [shown, size] = [rows, `${terminal.columns}x${terminal.rows}`];
    }
    if (typeof done === 'function') Reflect.apply(done, undefined, []);
    return true;
  };
  return new Proxy(terminal, {
    get: (target, key): unknown => (key === 'write' ? write : Reflect.get(target, key)),
  });
}

/** After a full row the cursor stays on its last character, which an erase would take with it. */
function eraseAfter(row: string, columns: number): string {
  return run(stripVTControlCharacters(row)).width < columns ? '\x1b[K' : '';
}
