import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';

export const BIN = resolve('dist/botworlds.js');

export function scratch() {
  return mkdtempSync(join(tmpdir(), 'botworlds-'));
}

/** Starts the built command. `done` gives its exit status and all that it printed. */
export function start(args, { env, ...options } = {}) {
  const child = spawn(process.execPath, [BIN, ...args.map(String)], {
    ...options,
    env: { ...process.env, FORCE_COLOR: '0', ...env },
  });
  const output = { stdout: '', stderr: '' };
  child.stdout.on('data', (bytes) => (output.stdout += bytes));
  child.stderr.on('data', (bytes) => (output.stderr += bytes));
  const done = once(child, 'close').then(([status]) => ({ status, ...output }));
  return { child, output, done };
}

export function botworlds(...args) {
  return start(args).done;
}

/** Starts a command that listens, such as `serve psi --port 0`, and waits until it does. */
export async function listening(args, options) {
  const started = start(args, options);
  const address = await new Promise((found, failed) => {
    started.child.stderr.on('data', () => {
      const match = /listening on (\S+)\n/.exec(started.output.stderr);
      if (match) found(match[1]);
    });
    started.done.then(({ stderr }) => failed(new Error(stderr)));
  });
  const stop = () => {
    started.child.kill('SIGTERM');
    return started.done;
  };
  return { ...started, address, port: Number(address.split(':').at(-1)), stop };
}
