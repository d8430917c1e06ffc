const REASONS: Readonly<Record<string, string>> = {
  EACCES: 'permission denied',
  EADDRINUSE: 'the port is in use',
  EADDRNOTAVAIL: 'this machine has no such address',
  EAI_AGAIN: 'no such host',
  ECONNREFUSED: 'connection refused',
  ECONNRESET: 'connection reset',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'the file is too large',
  EHOSTUNREACH: 'no route to the host',
  EISDIR: 'it is a folder',
  EMFILE: 'too many open files',
  ENETUNREACH: 'no route to the network',
  ENOENT: 'no such file or folder',
  ENOSPC: 'the disk is full',
  ENOTDIR: 'a part of the path is not a folder',
  ENOTFOUND: 'no such host',
  EPIPE: 'connection reset',
  EROFS: 'the disk is read-only',
  ETIMEDOUT: 'connection timed out',
};

/** A system error in plain words. */
export function reasonOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  return ('code' in error ? REASONS[String(error.code)] : undefined) ?? error.message;
}
