import { randomBytes } from 'node:crypto';
import { lookup } from 'node:dns/promises';
import { firstValueFrom, type Observable } from 'rxjs';
import type { Folder } from '../../actors/files.js';
import type { Platform } from '../../actors/host.js';
import { LOOPBACK, type Address, type Network } from '../../actors/network.js';
import type { Partitions } from '../../net/partitions.js';
import { RealClock } from '../../net/sockets/clock.js';
import { Directory } from '../../net/sockets/directory.js';
import { SocketNetwork } from '../../net/sockets/network.js';
import type { World } from '../../worlds/world.js';
import { InputError } from '../input-error.js';
import type { Plan } from '../scenario/plan.js';
import { onFreeHost } from './free-host.js';
import type { Environment } from './run.js';

/** With `mayMove` the host is only a first choice: another process may have taken it. */
type WantedAddress = Address & { readonly mayMove?: boolean };

export class SocketEnvironment implements Environment {
  readonly clock = new RealClock();
  readonly epochMs = this.clock.epochMs;
  private readonly directory = new Directory();
  readonly partitions: Partitions = this.directory.partitions;
  private readonly folders = new Map<string, Folder>();

  constructor(
    private readonly world: World,
    private readonly addresses: (name: string) => WantedAddress,
    private readonly folderFor: (name: string) => Folder,
  ) {}

  addressOf(name: string): Address {
    const { mayMove, ...address } = this.addresses(name);
    if (address.port !== 0 && !mayMove) this.directory.reserve(address, name);
    return address;
  }

  equip(name: string): Pick<Platform, 'net' | 'files' | 'secrets'> {
    const { host } = this.addressOf(name);
    const source = this.world.addressPerHost && !isWildcard(host) ? host : undefined;
    const files = this.folders.get(name) ?? this.folderFor(name);
    this.folders.set(name, files);
    const netFrom = (from?: string): Network => new SocketNetwork(name, this.directory, from);
    return {
      net: this.addresses(name).mayMove ? onFreeHost(netFrom, host) : netFrom(source),
      files,
      secrets: { bytes: randomBytes },
    };
  }
}

function isWildcard(host: string): boolean {
  return host === '0.0.0.0' || host === '::';
}

/** The nth address of its own for a host on loopback. */
export function loopbackHost(n: number): string {
  return `127.0.${Math.floor(n / 250)}.${(n % 250) + 1}`;
}

/** Addresses on loopback for a whole scenario. Members that others dial get a free port now. */
export async function loopbackAddresses({
  worldModule: { world },
  roles,
  transport,
}: Plan): Promise<(name: string) => Address> {
  const net = new SocketNetwork('lab');
  const freePort = async (): Promise<number> => {
    const any = { host: LOOPBACK, port: 0 };
    const opened$: Observable<{ address: Address }> =
      transport === 'tcp' ? net.listen(any) : net.bind(any);
    return (await firstValueFrom(opened$)).address.port;
  };
  const shared = world.addressPerHost ? await freePort() : undefined;
  const dialled = new Set(roles.flatMap(({ peers }) => peers));
  const addresses = new Map<string, Address>();
  for (const [n, { name }] of roles.entries()) {
    // Without a server in the middle, any member may be written to.
    const needsPort = world.membersFor !== undefined || dialled.has(name);
    const port = shared ?? (needsPort ? await freePort() : 0);
    addresses.set(name, { host: shared ? loopbackHost(n) : LOOPBACK, port });
  }
  net.shutDown('close');
  await new Promise((resolve) => setTimeout(resolve, 1));
  return (name) => addresses.get(name) ?? { host: LOOPBACK, port: 0 };
}

/**
 * Resolves a host name where peers are recognised by their address, since a datagram's sender is
 * always numeric.
 */
export async function resolveAddress(world: World, address: Address): Promise<Address> {
  if (world.transport === 'tcp' && !world.transportFor && !world.addressPerHost) return address;
  const found = await lookup(address.host, { all: true }).catch(() => []);
  const best = found.find(({ family }) => family === 4) ?? found[0];
  if (!best) throw new InputError(`cannot find the host ${address.host}`);
  return { host: best.address, port: address.port };
}

/** Where a server's client binds: on loopback if the server is there. */
export function clientHost({ host }: Address): string {
  if (host.includes(':')) return host === '::1' ? '::1' : '::';
  return host.startsWith('127.') || host === 'localhost' ? LOOPBACK : '0.0.0.0';
}

/**
 * The number of the first loopback address for bots and for testers. The ranges avoid each other,
 * and the low addresses that people use.
 */
const FIRST_HOST = { bots: 250, testers: 250 * 250 };

export function clientAddress(
  world: World,
  server: Address,
  n: number,
  first = FIRST_HOST.testers,
): Address {
  const host = clientHost(server);
  if (!world.addressPerHost) return { host, port: 0 };
  return { host: host === LOOPBACK ? loopbackHost(first + n) : host, port: server.port };
}

/** The addresses for a plan of bots: their own, and their server's under any other name. */
export function botAddresses(
  { worldModule, roles }: Plan,
  server: Address,
  first = 0,
): (name: string) => WantedAddress {
  const { world } = worldModule;
  const mayMove = world.addressPerHost && clientHost(server) === LOOPBACK;
  const own = new Map(
    roles.map(({ name }, n) => [
      name,
      { ...clientAddress(world, server, first + n, FIRST_HOST.bots), mayMove },
    ]),
  );
  return (name) => own.get(name) ?? server;
}
