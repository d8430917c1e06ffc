import { isIP } from 'node:net';

/** A dual-stack socket reports IPv4 peers as `::ffff:a.b.c.d`. */
export function plainHost(host: string): string {
  return host.replace(/^::ffff:(?=\d+\.)/, '');
}

const isLoopback = (host: string): boolean => /^(127\.|::1$|localhost$)/.test(host);

/** Why a datagram socket that is bound to `own` can never send to `peer`, if it cannot. */
export function whyUnreachable(own: string, peer: string): string | undefined {
  const family = isIP(peer);
  if (family === 0 || own === '::') return undefined;
  if ((isIP(own) || 4) !== family)
    return `it is an IPv${family} address, and this side listens on ${own}; --host :: reaches both kinds`;
  if (isLoopback(own) && !isLoopback(peer))
    return `this side listens only on ${own}; --host ${family === 4 ? '0.0.0.0' : '::'} reaches other machines`;
  return undefined;
}
