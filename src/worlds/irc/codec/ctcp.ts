import type { Address } from '../../../actors/network.js';
import { line, type IrcLine } from './line.js';

/** A client-to-client message: a query in a PRIVMSG, or a reply in a NOTICE. */
export interface Ctcp {
  readonly command: string;
  readonly params?: string;
}

/** The closing delimiter may be missing. */
export function parseCtcp(text: string): Ctcp | undefined {
  const [, command, params] = /^\x01([^\x01 ]+)(?: ([^\x01]*))?/.exec(text) ?? [];
  return command === undefined ? undefined : { command: command.toUpperCase(), params };
}

export function formatCtcp(command: string, params?: string): string {
  return params === undefined ? `\x01${command}\x01` : `\x01${command} ${params}\x01`;
}

export function ctcpQuery(target: string, command: string, params?: string): IrcLine {
  return line('PRIVMSG', target, formatCtcp(command, params));
}

/** The parameters of a DCC query: where its sender waits, and for what. */
export type DccOffer = { readonly address: Address } & (
  | { readonly kind: 'CHAT' }
  | { readonly kind: 'SEND'; readonly name: string; readonly sizeBytes: number }
);

const OFFER =
  /^(CHAT|SEND) (?:"([^"]+)"|(\S+)) (\d{1,10}|[\da-f]*:[\da-f:.]+) (\d{1,5})(?: (\d{1,15}))?(?: |$)/i;
/** An offer of a lower port is an attempt to make the client talk to some other service. */
const FIRST_PORT = 1024;

export function parseOffer(params: string): DccOffer | undefined {
  const [, kind, quoted, bare, ip = '', digits, size] = OFFER.exec(params) ?? [];
  const port = Number(digits);
  if (!kind || port < FIRST_PORT || port > 65_535 || Number(ip) >= 2 ** 32) return undefined;
  const host = ip.includes(':')
    ? ip
    : [24, 16, 8, 0].map((n) => (Number(ip) >>> n) & 255).join('.');
  const address = { host, port };
  if (kind.toUpperCase() === 'CHAT') return { kind: 'CHAT', address };
  if (size === undefined) return undefined;
  return { kind: 'SEND', address, name: quoted ?? bare ?? '', sizeBytes: Number(size) };
}

export function formatOffer(offer: DccOffer): string {
  const { host, port } = offer.address;
  const ip = host.includes(':') ? host : host.split('.').reduce((n, part) => n * 256 + +part, 0);
  if (offer.kind === 'CHAT') return `CHAT chat ${ip} ${port}`;
  return `SEND ${offer.name.replace(/[\x00- "]/g, '_')} ${ip} ${port} ${offer.sizeBytes}`;
}
