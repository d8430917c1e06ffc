import { spawn, type ChildProcess } from 'node:child_process';

const IS_POSIX = process.platform !== 'win32';

/** Kills the whole group when descriptor 3 closes, which it does however we ourselves end. */
const GUARD = "(trap '' TERM; read _ <&3; kill -9 0) </dev/null >/dev/null 2>&1 &\nexec 3<&-\n";

/** Runs a command line in a process group of its own, which cannot outlive this process. */
export function startGroup(command: string, env = process.env): ChildProcess {
  const child = spawn(IS_POSIX ? GUARD + command : command, {
    shell: true,
    detached: IS_POSIX,
    stdio: ['pipe', 'pipe', 'pipe', 'pipe'],
    env,
  });
  // A program need not read its input.
  child.stdin?.on('error', () => undefined);
  return child;
}

export function signalGroup({ pid }: ChildProcess, signal: NodeJS.Signals): void {
  try {
    if (pid) process.kill(IS_POSIX ? -pid : pid, signal);
  } catch {
    // It had already gone.
  }
}

export function killGroup(child: ChildProcess): void {
  signalGroup(child, 'SIGKILL');
  for (const stream of child.stdio) stream?.destroy();
}
