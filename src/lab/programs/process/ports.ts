import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { connect, createServer } from 'node:net';
import { LOOPBACK, type Address } from '../../../actors/network.js';
import type { Transport } from '../../../worlds/world.js';

/** Below those that systems give to outgoing connections, so none is taken while a server starts. */
const FIRST_PORT = 20_000;
const PORTS = 12_000;
const HOST_TRIES = 20;
let next = Math.floor(Math.random() * PORTS);

/** A port on loopback that is free for both TCP and UDP. */
export async function freePort(): Promise<number> {
  for (let tries = 0; tries < PORTS; tries++) {
    const port = FIRST_PORT + (next++ % PORTS);
    if ((await canBind('tcp', port)) && (await canBind('udp', port))) return port;
  }
  throw new Error('no port is free');
}

/** This port on a loopback address that is free, for a client that has the port built in. Linux has many. */
export async function freeHostFor(port: number): Promise<Address | undefined> {
  for (let tries = 0; tries < HOST_TRIES; tries++) {
    const n = next++ % PORTS;
    const host = `127.1.${Math.floor(n / 250)}.${(n % 250) + 1}`;
    if ((await canBind('tcp', port, host)) && (await canBind('udp', port, host)))
      return { host, port };
  }
  return undefined;
}

async function canBind(transport: Transport, port: number, host = LOOPBACK): Promise<boolean> {
  const socket =
    transport === 'tcp' ? createServer().listen(port, host) : createSocket('udp4').bind(port, host);
  const isFree = await once(socket, 'listening').then(
    () => true,
    () => false,
  );
  await new Promise<unknown>((resolve) => socket.close(() => resolve(undefined)));
  return isFree;
}

export interface Bound {
  readonly transport: Transport;
  /** The loopback address that reaches it. */
  readonly host: string;
}

const TABLES = ['tcp', 'tcp6', 'udp', 'udp6'] as const;
const IPV6_LOOPBACK = '00000000000000000000000001000000';

/**
 * How some process has bound this port, if one has. Linux tells; elsewhere it takes a connection,
 * which the server will see.
 */
export async function boundOn(port: number): Promise<Bound | undefined> {
  if (process.platform !== 'linux') return probe(port);
  const hex = port.toString(16).toUpperCase().padStart(4, '0');
  for (const table of TABLES) {
    const transport = table.startsWith('tcp') ? 'tcp' : 'udp';
    const rows = await readFile(`/proc/net/${table}`, 'latin1').catch(() => '');
    const row = new RegExp(`: (\\w+):${hex} \\w+:0000 ${transport === 'tcp' ? '0A' : '07'}`).exec(
      rows,
    );
    if (row) return { transport, host: row[1] === IPV6_LOOPBACK ? '::1' : LOOPBACK };
  }
  return undefined;
}

async function probe(port: number): Promise<Bound | undefined> {
  const socket = connect(port, LOOPBACK);
  const isListening = await once(socket, 'connect').then(
    () => true,
    () => false,
  );
  socket.destroy();
  if (isListening) return { transport: 'tcp', host: LOOPBACK };
  return (await canBind('udp', port)) ? undefined : { transport: 'udp', host: LOOPBACK };
}
