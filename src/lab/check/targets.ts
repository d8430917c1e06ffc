import { LOOPBACK, type Address } from '../../actors/network.js';
import { sleep, type Script } from '../../worlds/checking/script.js';
import { InputError } from '../input-error.js';
import { describeExit } from '../programs/output.js';
import { freePort } from '../programs/process/ports.js';
import { POLL_MS, UserProcess } from '../programs/process/user-process.js';
import { MemoryEnvironment } from '../run/memory-environment.js';
import { checkedFolder } from '../run/output.js';
import { Run } from '../run/run.js';
import { clientAddress, SocketEnvironment } from '../run/socket-environment.js';
import type { Plan } from '../scenario/plan.js';
import type { OwnServer } from './check-run.js';
import type { CheckResult } from './result.js';
import { runSuite, type Checking } from './suite.js';

/** Checks somebody's server that already runs, over real sockets. */
export function checkRemote(
  plan: Plan,
  server: Address,
  checking: Checking,
): Promise<CheckResult[]> {
  return overSockets(plan, () => server, checking);
}

/** Starts a command as the server, and again whenever a check has killed it. */
export async function checkProcess(
  plan: Plan,
  commandLine: string,
  checking: Checking,
): Promise<CheckResult[]> {
  const server = new ServerProcess(commandLine);
  try {
    await server.start();
    return await overSockets(plan, () => server.address, checking, server);
  } finally {
    server.kill();
  }
}

/** Checks a plan's own server, bundled or a Node program, in virtual time. */
export async function checkSimulated(plan: Plan, checking: Checking): Promise<CheckResult[]> {
  const environment: MemoryEnvironment = new MemoryEnvironment(plan, (entry) => run.record(entry));
  const run = new Run(plan, environment);
  const server = new SimulatedServer(run);
  const drive = (isDone: () => boolean): Promise<void> =>
    run.drive(() => !isDone() && environment.clock.step());
  try {
    run.begin();
    await drive(() => server.isListening || server.exit !== undefined);
    if (!server.isListening && server.exit) throw new InputError(`the server ${server.exit}`);
    const target = {
      plan,
      environment,
      server: environment.addressOf('server'),
      real: false,
      own: server,
    };
    return await runSuite(target, checking, drive);
  } finally {
    run.dismiss();
  }
}

async function overSockets(
  plan: Plan,
  server: () => Address,
  checking: Checking,
  own?: OwnServer,
): Promise<CheckResult[]> {
  const { world } = plan.worldModule;
  const addresses = new Map<string, Address>();
  const addressOf = (name: string): Address => {
    const index = [...addresses.keys(), name].indexOf(name);
    const address = clientAddress(world, server(), index);
    addresses.set(name, address);
    return address;
  };
  const environment: SocketEnvironment = new SocketEnvironment(world, addressOf, (name) =>
    checkedFolder(name, environment.clock, () => undefined, undefined),
  );
  const target = {
    ...{ plan, environment, own, real: true },
    get server(): Address {
      return server();
    },
  };
  // A clock's timers do not keep the process alive by themselves.
  const alive = setInterval(() => undefined, 1000);
  return runSuite(target, checking).finally(() => clearInterval(alive));
}

class ServerProcess implements OwnServer {
  address: Address = { host: LOOPBACK, port: 0 };
  private process: UserProcess | undefined;

  constructor(private readonly commandLine: string) {}

  get exit(): string | undefined {
    const { process } = this;
    return process?.status === undefined ? undefined : describeExit(process.status, process.stderr);
  }

  /** On a new port, since the old one may linger. */
  async start(): Promise<void> {
    const port = await freePort();
    this.process = new UserProcess(this.commandLine, { host: LOOPBACK, port }, () => undefined);
    this.address = { host: (await this.process.listening()).host, port };
  }

  *restart(): Script {
    let outcome: Error | 'listening' | undefined;
    this.kill();
    this.start().then(
      () => (outcome = 'listening'),
      (error: Error) => (outcome = error),
    );
    while (!outcome) yield* sleep(POLL_MS);
    if (outcome !== 'listening') throw outcome;
  }

  kill(): void {
    this.process?.kill();
  }
}

class SimulatedServer implements OwnServer {
  exit: string | undefined;
  isListening = false;

  constructor(private readonly run: Run) {
    run.entry$.subscribe((entry) => {
      if (entry.type === 'error') this.exit ??= `threw ${entry.text.replace(/^.*?: /, '')}`;
      else if (entry.type === 'exit') this.exit ??= entry.text;
      else if (entry.type === 'listen')
        this.isListening ||= entry.address.port === run.plan.worldModule.world.port;
    });
  }

  *restart(): Script {
    this.run.kill('server', true);
    [this.exit, this.isListening] = [undefined, false];
    this.run.bringUp('server');
    while (!this.isListening && !this.exit) yield* sleep(POLL_MS);
  }
}
