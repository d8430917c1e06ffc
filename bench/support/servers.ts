import { spawn } from 'node:child_process';

export const BIN = 'dist/botworlds.js';

/** Starts Node with these arguments, and waits until it says where it listens. */
export function serving(args) {
  const child = spawn(process.execPath, args, { stdio: ['ignore', 'ignore', 'pipe'] });
  return new Promise((resolve, reject) => {
    child.on('exit', () => reject(new Error(`${args.join(' ')} ended`)));
    child.stderr.on('data', (bytes) => {
      const port = /listening on \S+:(\d+)/.exec(bytes)?.[1];
      if (port) resolve({ port: Number(port), child, stop: () => child.kill() });
    });
  });
}
