import { setTimeout as sleep } from 'node:timers/promises';
import type { Host } from '../../../actors/host.js';
import { LOOPBACK } from '../../../actors/network.js';
import { serverOf } from '../../../worlds/config.js';
import type { Controls, Program, ProgramConfig } from '../../../worlds/world.js';
import { reportExit } from '../output.js';
import type { Casting } from '../spec.js';
import { Taps } from '../taps.js';
import { Bridge } from './bridge.js';
import { freeHostFor, freePort } from './ports.js';
import { POLL_MS, UserProcess } from './user-process.js';

/** What a shell exits with when it cannot run a command. */
const NOT_RUN = [126, 127];

/** A program in any language. It runs as a process, whose sockets are bridged to its host's. */
export function processProgram(commandLine: string, casting: Casting): Program {
  return {
    runtime: 'process',
    start: (host, config) => new ProcessProgram(commandLine, casting, host, config),
  };
}

/** One life of the program, from its start to the end of its process group. */
class ProcessProgram implements Controls {
  private readonly taps: Taps;
  private readonly bridge: Bridge;
  private process: UserProcess | undefined;
  private isReleased = false;
  private isStopping = false;

  constructor(
    commandLine: string,
    private readonly casting: Casting,
    private readonly host: Host,
    private readonly config: ProgramConfig,
  ) {
    this.taps = new Taps(host, casting, config);
    this.bridge = new Bridge(host, this.taps);
    this.live(commandLine).catch((error: unknown) => this.bridge.inTurn(() => host.fail(error)));
  }

  shutDown(): void {
    this.isStopping = true;
    this.process?.terminate();
  }

  release(): void {
    this.isReleased = true;
    this.process?.kill();
    this.bridge.close();
  }

  private async live(commandLine: string): Promise<void> {
    const { bridge, config, host } = this;
    const { world, side, input } = this.casting;
    const knowsPort =
      side === 'client' && /\{host}/.test(commandLine) && !/\{port}/.test(commandLine);
    const usual = knowsPort ? await freeHostFor(world.port) : undefined;
    const real = usual ?? { host: LOOPBACK, port: await freePort() };
    if (side === 'client') await bridge.fromClient(real, serverOf(config));
    if (this.isReleased) return bridge.close();
    const process = (this.process = new UserProcess(commandLine, real, (line) => host.log(line)));
    if (input !== undefined) void process.type(input, () => bridge.isUsed);
    if (side === 'server') {
      const { transport, host } = await process.listening();
      bridge.inTurn(() => bridge.toServer(transport, config.address, { ...real, host }));
    } else if (!(await process.poll(() => bridge.isUsed))) {
      const { status } = process;
      if (status === undefined || NOT_RUN.includes(status))
        throw process.failure('connect to its port');
    }
    const status = await process.exited;
    while (bridge.reading.size > 0 && !this.isReleased) await sleep(POLL_MS);
    bridge.inTurn(() => {
      this.taps.closeAll();
      if (this.isStopping) host.finish({ ok: true, text: 'was stopped' });
      else reportExit(host, status, process.stderr);
    });
  }
}
