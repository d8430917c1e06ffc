import { parsed } from './tl.js';

const [ECHO, SLEEP, SET, GET, WAIT] = [0x2cfd7b05, 0x3c426a39, 0xb6624df4, 0x43c67769, 0x3534d51f];
const [STRING, TRUE, ENTRY] = [0xb5286e24, 0x997275b5, 0x12358ed2];

export function sleepMsOf(call: Buffer): number {
  return parsed(call, (fields) => (fields.word() === SLEEP ? fields.word() : 0)) ?? 0;
}

/** Knows which results the lab's service may give. */
export class ServiceModel {
  private readonly written = new Set<string>();

  asked(call: Buffer): void {
    parsed(
      call,
      (fields) =>
        fields.word() === SET &&
        this.written.add(JSON.stringify([fields.string(), fields.string()])),
    );
  }

  /** With `knowsAll`, every write has been seen, so a value that is read must be one of them. */
  fits(call: Buffer, result: Buffer, { tl2 = false, knowsAll = false }): boolean {
    if (tl2) return result.equals(call.subarray(4));
    const verdict = parsed(result, (answer) =>
      parsed(call, (asked) => {
        const [name, type] = [asked.word(), answer.word()];
        if (name === ECHO) return type === STRING && answer.string() === asked.string();
        if (name === SLEEP) return type === TRUE;
        if (![SET, GET, WAIT].includes(name) || type !== ENTRY) return false;
        const [key, value, version] = [answer.string(), answer.string(), answer.word()];
        if (key !== asked.string()) return false;
        if (name === SET) return version > 0 && value === asked.string();
        if (version === 0) return value === '';
        return !knowsAll || this.written.has(JSON.stringify([key, value]));
      }),
    );
    return verdict === true;
  }
}
