// The spec's figures and words once more, so that a mistake in the server's own is found.

export const DEADLINE_MS = 45_000;

export const REPLIES = {
  login: '200 LOGIN',
  askPassword: '201 PASSWORD',
  ok: '202 OK',
  badChecksum: '300 BAD CHECKSUM',
  loginFailed: '500 LOGIN FAILED',
  syntaxError: '501 SYNTAX ERROR',
  timeout: '502 TIMEOUT',
};

export type Reply = keyof typeof REPLIES;

/** Cuts what a satellite sends into replies. */
export class ReplyReader {
  /** The start of a reply that has no CR LF yet. */
  held = '';

  /** The spec's table can be read as putting a space before the CR LF. */
  take(bytes: Buffer): string[] {
    const lines = (this.held + bytes.toString('latin1')).split(/ ?\r\n/);
    this.held = lines.pop() ?? '';
    return lines;
  }
}
