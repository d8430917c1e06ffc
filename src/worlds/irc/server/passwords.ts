import { createHash, timingSafeEqual } from 'node:crypto';

const digestOf = (text: string): Buffer => createHash('sha256').update(text, 'latin1').digest();

/** Takes the same time however much of it is right. Where none is set, none is right. */
export function isPassword(given: string | undefined, wanted: string | undefined): boolean {
  return given !== undefined && !!wanted && timingSafeEqual(digestOf(given), digestOf(wanted));
}
