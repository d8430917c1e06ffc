import { isUtf8 } from 'node:buffer';
import { quoted } from '../../../actors/printable.js';
import type { Violate } from '../../checker.js';
import type { SessionModel } from './model.js';
import type { Saw } from './sometimes.js';

// The spec asks only for a log. Its form is that of the world's page and the table of limits.

export const LOG_FILE = 'info.log';
const NAME_BYTES = 32;
export const PART_BYTES = 8192;
const LINE = /^\d+\t([^\t]*)\t(\P{Cc}*)\t(\P{Cc}*)(\t…)?\n$/u;
const ESCAPES: Readonly<Record<string, string>> = { a: '\x07', b: '\b', t: '\t', n: '\n', r: '\r' };

/** Follows the lines that one robot's INFOs leave in the log. */
export class LogChecker {
  /** What has been logged of the INFO that is to be answered next, in Latin-1. */
  private text = '';
  private isWhole = false;

  constructor(
    private readonly peer: string,
    private readonly model: SessionModel,
    private readonly violate: Violate,
    private readonly saw: Saw,
  ) {}

  logged(line: string): void {
    const [, peer, name = '', field = '', more] = LINE.exec(line) ?? [];
    const part = unescaped(field);
    const isRight =
      peer === this.peer &&
      unescaped(name) === this.model.name.toString('latin1', 0, NAME_BYTES) &&
      isReadable(field, Buffer.from(part, 'latin1')) &&
      !this.isWhole &&
      (!more || part.length >= PART_BYTES);
    if (!isRight) this.violate('logged', `left the wrong line ${quoted(Buffer.from(line))}`);
    if (more) this.saw('a long INFO is logged in parts');
    this.text += part;
    this.isWhole = !more;
  }

  /** All that has been read so far has been dealt with. */
  settle(): void {
    const { content } = this.model;
    if (content?.kind === 'info' && content.length - this.text.length > PART_BYTES)
      this.violate('logged', `has over ${PART_BYTES} bytes of an INFO that are not in the log`);
  }

  accepted(info: Buffer): void {
    if (!this.isWhole || this.text !== info.toString('latin1'))
      this.violate('logged', `got 202 for ${quoted(info)}, and the log has ${quoted(this.text)}`);
    this.text = '';
    this.isWhole = false;
  }
}

/** The bytes that a field stands for, in Latin-1. */
function unescaped(field: string): string {
  const latin1 = (text: string): string => Buffer.from(text).toString('latin1');
  return latin1(field).replace(/\\(x..|u\{\w+\}|.)/g, (_, code: string) => {
    if (code.startsWith('x')) return String.fromCharCode(parseInt(code.slice(1), 16));
    if (code.startsWith('u{')) return latin1(String.fromCodePoint(parseInt(code.slice(2), 16)));
    return ESCAPES[code] ?? code;
  });
}

/** UTF-8 with nothing in it to escape stands as it is. */
function isReadable(field: string, bytes: Buffer): boolean {
  const text = bytes.toString();
  return !isUtf8(bytes) || /[\p{C}\p{Zl}\p{Zp}\\]/u.test(text) || field === text;
}
