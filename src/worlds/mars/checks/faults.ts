import type { Fault } from './client.js';

const fault = (diagnosis: string, ...needs: string[]): Fault => ({ diagnosis, needs });

export const INFO = 'info/plain';
export const FOTO = 'foto/example';
export const WRONG_SUM = 'checksum/wrong';
export const GARBLED = 'syntax/first-byte';

/** The checks that fail for one of these make one finding. */
export const FAULTS = {
  prefix: fault('It wants more of a name than that it starts with Robot', INFO),
  anyName: fault('It does not wait for the password, or lets in a name that is no robot’s'),
  signedName: fault('It sums a name as signed bytes, or as characters', INFO),
  nul: fault('It takes a NUL for the end of a string', INFO),
  lineEnd: fault('It takes a lone CR or LF for the end of a line, or misses a CR LF', INFO),
  trimmed: fault('It trims a name', INFO),
  narrowSum: fault('It cuts a long name short, or sums it in too few bits', INFO),
  longLine: fault('It has a limit on a line, or reads one too slowly', INFO, 'name/large-sum'),
  anyPassword: fault('It does not refuse a wrong password'),
  noNumber: fault('It mishandles a password that is no number', 'password/one-more'),
  loosePassword: fault(
    'It reads a number out of a password, and overlooks the rest',
    'password/one-more',
    'password/word',
  ),
  narrowPassword: fault('It keeps a password in 32 bits', 'password/one-more'),
  info: fault('It does not answer an INFO with one 202'),
  emptyInfo: fault('It wants a text in an INFO', INFO),
  binaryInfo: fault('It trips over a byte in an INFO', INFO, 'info/lone-breaks', 'name/nul'),
  foto: fault('It does not answer a sound photo with one 202', INFO),
  binaryFoto: fault('It takes a photo’s bytes for signed ones, or for text', INFO, FOTO),
  longFoto: fault('It has a limit on a photo, or reads one too slowly', INFO, 'foto/any-byte'),
  narrowLength: fault('It keeps a length in 32 bits, or has a limit on it', FOTO),
  wrongSum: fault('It does not answer a wrong checksum with one 300, and go on', INFO, FOTO),
  looseSum: fault('It does not compare all of a checksum, in order', INFO, FOTO, WRONG_SUM),
  oldSum: fault(
    'It carries something over from one photo to the next',
    INFO,
    FOTO,
    WRONG_SUM,
    'framing/pairs',
  ),
  keyword: fault('It does not hold the start of a message to "INFO " or "FOTO "', GARBLED),
  length: fault('It does not hold a length to being a positive decimal number', GARBLED),
  afterFoto: fault(
    'It skips a line end after a photo',
    FOTO,
    GARBLED,
    'syntax/empty-line',
    'framing/pairs',
  ),
  split: fault('It takes what one read brings for a whole message', INFO, FOTO),
  merged: fault('It loses what follows a message in the same read', INFO, FOTO),
  shared: fault('Its connections share something, or it cannot take ten', 'framing/trickled', FOTO),
  staysOpen: fault('It does not close when the robot has'),
  halfFoto: fault('It takes the end of the stream for a part of a photo', 'disconnect/between'),
  deadline: fault('It does not end each connection 45 s after its start'),
} satisfies Record<string, Fault>;
