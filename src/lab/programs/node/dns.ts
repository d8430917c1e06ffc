import { isIP, isIPv4 } from 'node:net';
import { promisify } from 'node:util';
import type { ProgramConfig } from '../../../worlds/world.js';
import { coded, isCallback, option } from './arguments.js';
import type { EventLoop } from './event-loop.js';

const LOCAL = /^(localhost|127\..*|0\.0\.0\.0|::1?)$/;

/** The names that a simulated host knows: those of the run's members, and its own. */
export class Resolver {
  /** The ports that this program has listened on or bound. */
  readonly ownPorts = new Set<number>();

  constructor(private readonly config: ProgramConfig) {}

  lookUp(name: string): string | undefined {
    if (isIP(name)) return name;
    if (name === 'localhost') return '127.0.0.1';
    return this.config.roster.find((member) => member.name === name)?.address.host;
  }

  /** A client that is written for `localhost` means its server, unless it has that port itself. */
  route(name: string, port: number): string | undefined {
    const {
      address,
      peers: [server = address],
    } = this.config;
    if (!LOCAL.test(name)) return this.lookUp(name);
    return (this.ownPorts.has(port) ? address : server).host;
  }
}

export function notFound(hostname: string): Error {
  const fields = { syscall: 'getaddrinfo', hostname };
  return coded(new Error(`getaddrinfo ENOTFOUND ${hostname}`), 'ENOTFOUND', fields);
}

/** `node:dns` and `node:dns/promises`. */
export function dnsModule(loop: EventLoop, resolver: Resolver): { promises: object } {
  const answer = <T>(name: unknown, shape: (address: string) => T): Promise<T> =>
    new Promise((resolve, reject) => {
      const address = resolver.lookUp(String(name));
      loop.complete('lookup', () =>
        address ? resolve(shape(address)) : reject(notFound(String(name))),
      );
    });
  const found = (address: string): object => ({ address, family: isIPv4(address) ? 4 : 6 });
  const lookup = (name: unknown, options: unknown): Promise<object> =>
    answer(name, (address) => (option(options, 'all') ? [found(address)] : found(address)));
  const resolve4 = (name: unknown): Promise<string[]> => answer(name, (address) => [address]);
  const withCallback = (ask: (name: unknown, options: unknown) => Promise<object>): object => {
    const call = (name: unknown, ...rest: unknown[]): void => {
      const callback = rest.find(isCallback);
      const reply = (...results: unknown[]): void => loop.nextTick(() => callback?.(...results));
      ask(name, rest[0]).then(
        (result) =>
          Array.isArray(result)
            ? reply(null, result)
            : reply(null, ...Object.values<unknown>({ ...result })),
        reply,
      );
    };
    return Object.assign(call, { [promisify.custom]: ask });
  };
  const shared = { setDefaultResultOrder: () => undefined };
  const callbacks = {
    lookup: withCallback(lookup),
    resolve: withCallback(resolve4),
    resolve4: withCallback(resolve4),
  };
  return { ...shared, ...callbacks, promises: { ...shared, lookup, resolve: resolve4, resolve4 } };
}
