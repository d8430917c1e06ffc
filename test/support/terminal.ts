import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { BIN } from './processes.js';

const PATIENCE_MS = 60_000;
const word = (text) => `'${String(text).replaceAll("'", "'\\''")}'`;

/** The last rows, without the status line and the traffic, which would crowd out all others. */
const untimed = (rows) =>
  [...new Set(rows.split('\n'))]
    .filter((row) => !/\d\.\d{3} /.test(row))
    .slice(-40)
    .join('\n');

/** The built command on a pseudo-terminal, which util-linux's `script` makes. */
export function atTerminal(args, cwd) {
  const command = [process.execPath, BIN, ...args].map(word).join(' ');
  const child = spawn(
    'script',
    [
      '--quiet',
      '--flush',
      '--return',
      '--command',
      `stty cols 200 rows 50; exec ${command}`,
      '/dev/null',
    ],
    { cwd, env: { ...process.env, SHELL: '/bin/sh', TERM: 'xterm', NO_COLOR: '1' } },
  );
  let output = '';
  child.stdout.setEncoding('utf8').on('data', (text) => (output += text));
  child.stdin.on('error', () => undefined);
  const done = once(child, 'close').then(([status]) => status);
  /** Every row that was ever drawn, one a line. */
  const rows = () => output.replace(/\x1b\[\d+H/g, '\n').replace(/\x1b\[[\d;?]*\w/g, '');
  return {
    done,
    rows,
    type: (line) => child.stdin.write(`${line}\r`),
    kill: () => child.kill(),
    /** Waits until a row matches, and gives the match. */
    async sees(pattern) {
      const signal = AbortSignal.timeout(PATIENCE_MS);
      const isOver = () => child.stdout.readableEnded || signal.aborted;
      for (;;) {
        const match = new RegExp(pattern, 'm').exec(rows());
        if (match) return match;
        if (isOver()) throw new Error(`never saw ${pattern}, but:\n${untimed(rows())}`);
        await Promise.race([once(child.stdout, 'data', { signal }).catch(() => undefined), done]);
      }
    },
  };
}
