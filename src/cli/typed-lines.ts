import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { createInterface, emitKeypressEvents, type Interface, type Key } from 'node:readline';
import { PassThrough } from 'node:stream';
import { filter, Observable, repeat, switchMap, take, timer } from 'rxjs';
import { MAX_TYPED } from '../ui/dashboard/view.js';

/** Where a terminal gathers a line by itself, it drops what comes after so many bytes. */
const TERMINAL_LINE_BYTES = process.platform === 'linux' ? 4095 : 1023;
const FOREGROUND_POLL_MS = 500;

export type Typed = { readonly line: string } | { readonly refusal: string };

/** The lines of standard input. On a terminal they may be as long as those of `play`. */
export function typedLines(): Observable<Typed> {
  if (!process.stdin.isTTY) return plainLines(Infinity);
  // A terminal that has hung up fails every read and change of mode.
  process.stdin.on('error', () => undefined);
  const echo = [process.stderr, process.stdout].find(({ isTTY }) => isTTY);
  if (!echo || isInForeground() === undefined) return plainLines(TERMINAL_LINE_BYTES);
  // A background job that touches its terminal is stopped, and no signal tells it of `fg`.
  return timer(0, FOREGROUND_POLL_MS).pipe(
    filter(() => isInForeground() === true),
    take(1),
    switchMap(() => editedLines(echo)),
    repeat(),
  );
}

function plainLines(cutAtBytes: number): Observable<Typed> {
  const refusal = `not sent: this terminal cuts a line at ${cutAtBytes} bytes`;
  return new Observable((subscriber) => {
    const lines = createInterface({ input: process.stdin, terminal: false });
    lines.on('error', () => lines.close());
    lines.on('line', (line) =>
      subscriber.next(Buffer.byteLength(line) < cutAtBytes ? { line } : { refusal }),
    );
    return () => lines.close();
  });
}

/** Reads key by key, and so must send the signals that the terminal would. It ends at Ctrl-Z. */
function editedLines(output: NodeJS.WriteStream): Observable<Typed> {
  const refusal = `not sent: a line has at most ${MAX_TYPED} characters`;
  return new Observable((subscriber) => {
    const lines = createInterface({ input: new PassThrough(), output, terminal: true, prompt: '' });
    passKeys(lines);
    const signalJob = (signal: NodeJS.Signals): void => {
      lines.close();
      process.kill(0, signal);
    };
    lines.on('line', (line) => subscriber.next(line.length > MAX_TYPED ? { refusal } : { line }));
    lines.on('SIGINT', () => signalJob('SIGINT'));
    lines.on('SIGTSTP', () => {
      signalJob('SIGTSTP');
      subscriber.complete();
    });
    return () => lines.close();
  });
}

/**
 * Gives the editor the terminal's keys until it closes. A paste goes in whole: readline measures the
 * line after each insertion, which key by key would hold up the server for seconds.
 */
function passKeys(lines: Interface): void {
  const { stdin } = process;
  let pasted = '';
  const insert = (): void => {
    if (pasted) lines.write(pasted);
    pasted = '';
  };
  const press = (character: string | undefined, key: Key): void => {
    if (character && /^[\t\P{Cc}]+$/u.test(character)) {
      if (!pasted) queueMicrotask(insert);
      pasted += character;
    } else {
      insert();
      lines.write(character, key);
    }
  };
  emitKeypressEvents(stdin);
  stdin.setRawMode(true).on('keypress', press).resume();
  lines.on('close', () => stdin.off('keypress', press).pause().setRawMode(false));
}

/** Unknown where the process has no controlling terminal, or the system does not say. */
function isInForeground(): boolean | undefined {
  const [own, foreground] = processGroups();
  return Number(foreground) > 0 ? own === foreground : undefined;
}

/** This process's group, and the one that has its terminal. */
function processGroups(): (string | undefined)[] {
  if (existsSync('/proc/self/stat')) {
    const fields = readFileSync('/proc/self/stat', 'utf8')
      .replace(/^.*\) /s, '')
      .split(' ');
    return [fields[2], fields[5]];
  }
  const ps = spawnSync('ps', ['-o', 'pgid=', '-o', 'tpgid=', '-p', String(process.pid)]);
  return ps.error ? [] : String(ps.stdout).trim().split(/\s+/);
}
