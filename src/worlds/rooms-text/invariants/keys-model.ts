import type { Answer, Duty } from '../../engines/rooms/invariants/client-model.js';

const MAX_SECRET_BYTES = 86;
const MAX_KEYS_EACH = 10;
const MAX_KEYS_A_SECOND = 10;

/** The page's public keys are odd numbers of 1024 bits, in base64. */
function isModulus(key: string): boolean {
  const bytes = Buffer.from(key, 'base64');
  return /^[A-Za-z0-9+/]{171}=$/.test(key) && (bytes[0] ?? 0) > 127 && (bytes[127] ?? 0) % 2 === 1;
}

function labelled(label: string): Answer<string> {
  return { what: `${label}=…`, fits: (line) => line.startsWith(`${label}=`) };
}

const valueIn = (line: string): string => line.slice(line.indexOf('=') + 1).trim();

/** Keys and ciphertexts, from outside: what SECURE seals, DECRYPT opens with one key and no other. */
export class KeysModel {
  /** The private key of each public one. */
  private readonly pairs = new Map<string, string>();
  private readonly secrets = new Map<string, { text: string; privateKey: string }>();
  private readonly made: { link: string; atMs: number }[] = [];

  /** Whether the page lets a connection have another pair, or nothing if that is a matter of timing. */
  mayMake(link: string, nowMs: number): boolean | undefined {
    if (this.made.filter((pair) => pair.link === link).length >= MAX_KEYS_EACH) return false;
    const sinceMs = nowMs - (this.made.at(-MAX_KEYS_A_SECOND)?.atMs ?? -Infinity);
    return sinceMs > 2000 || undefined;
  }

  *make(link: string, atMs: number): Duty<string> {
    this.made.push({ link, atMs });
    const privateKey = valueIn(yield labelled('Private Key'));
    this.pairs.set(valueIn(yield labelled('Public Key')), privateKey);
  }

  canSeal(publicKey: string, text: string): boolean {
    return text.length <= MAX_SECRET_BYTES && (this.pairs.has(publicKey) || isModulus(publicKey));
  }

  isKnown(publicKey: string): boolean {
    return this.pairs.has(publicKey);
  }

  /** The recipient gets a ciphertext at the end of a line that begins so. */
  *seal(heading: string, publicKey: string, text: string): Duty<string> {
    const ciphertextIn = (line: string) => /[\w+/=]{40,}$/.exec(line)?.[0];
    const line = yield {
      what: 'a ciphertext',
      fits: (each) => each.startsWith(heading) && ![undefined, text].includes(ciphertextIn(each)),
      invariant: 'encrypted',
    };
    const privateKey = this.pairs.get(publicKey);
    if (privateKey) this.secrets.set(ciphertextIn(line) ?? '', { text, privateKey });
  }

  /** True if a known secret was opened. */
  *open(key: string, ciphertext: string, refusal: Answer<string>): Duty<string, boolean> {
    const secret = this.secrets.get(ciphertext);
    const opened = `Decrypted message=${secret?.text ?? ''}`;
    const isRight = key === secret?.privateKey;
    const fits = (line: string): boolean => {
      if (isRight) return line === opened;
      return refusal.fits(line) || (labelled('Decrypted message').fits(line) && line !== opened);
    };
    yield { what: isRight ? 'the secret' : refusal.what, fits, invariant: 'encrypted' };
    return isRight;
  }
}
