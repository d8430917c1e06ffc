/** One line of a routing update. Nodes go by an id, in the form that their protocol prints. */
export interface Advert {
  readonly to: string;
  readonly distance: number;
}

export interface Route extends Advert {
  readonly via: string;
}

/** What does not decode, and the rule that it breaks. */
export type Junk = { readonly type: 'junk'; readonly rule: string };

export const junk = (rule: string): Junk => ({ type: 'junk', rule });

const [DOT, ZERO] = [0x2e, 0x30];

/** It runs for each entry of each routing update, where `split` would be a tenth of a large run. */
export function ipToNumber(ip: string): number {
  let [high, octet] = [0, 0];
  for (let at = 0; at < ip.length; at++) {
    const code = ip.charCodeAt(at);
    if (code === DOT) high = 256 * (high + octet);
    octet = code === DOT ? 0 : 10 * octet + code - ZERO;
  }
  return high + octet;
}

export function numberToIp(n: number): string {
  return `${n >>> 24}.${(n >>> 16) & 255}.${(n >>> 8) & 255}.${n & 255}`;
}

/** Whether this is the dotted address of one host. */
export function isIpv4(ip: string): boolean {
  return ip !== '0.0.0.0' && numberToIp(ipToNumber(ip)) === ip;
}
