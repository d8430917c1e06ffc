import type { Host } from '../../../actors/host.js';
import type { Address } from '../../../actors/network.js';
import type { Reader, Writer } from './tl.js';

/** One life of a process, at one address. */
export interface Pid {
  readonly ip: number;
  readonly port: number;
  readonly pid: number;
  /** When it started, in Unix seconds. */
  readonly utime: number;
}

export const NO_PID: Pid = { ip: 0, port: 0, pid: 0, utime: 0 };

/** All that is known of a process before it has spoken. An address that is not IPv4 counts as 0. */
export function partialPid({ host, port }: Address): Pid {
  const octets = /^\d+(\.\d+){3}$/.test(host) ? host.split('.') : [];
  return { ...NO_PID, ip: octets.reduce((ip, octet) => ip * 256 + Number(octet), 0), port };
}

export function isPartial({ pid, utime }: Pid): boolean {
  return pid === 0 && utime === 0;
}

/** The number is drawn, so that two lives that start in one second differ. */
export function newPid(host: Host, address: Address): Pid {
  const pid = host.secrets.bytes(2).readUInt16LE() || 1;
  return { ...partialPid(address), pid, utime: unixSeconds(host) };
}

export function sameLife(a: Pid, b: Pid): boolean {
  return a.pid === b.pid && a.utime === b.utime;
}

export function unixSeconds(host: Host): number {
  return Math.floor(host.unixMs() / 1000);
}

export function readPid(reader: Reader): Pid {
  const [ip, portPid, utime] = [reader.nat(), reader.nat(), reader.nat()];
  return { ip, port: portPid & 0xffff, pid: portPid >>> 16, utime };
}

export function writePid(writer: Writer, { ip, port, pid, utime }: Pid): Writer {
  return writer
    .nat(ip)
    .nat(port | (pid << 16))
    .nat(utime);
}
