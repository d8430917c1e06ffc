import { attempt, hex, TlError, type Reader, type Writer } from '../tl.js';
import { readRequestExtra, readResultExtra, writeRequestExtra } from './extra.js';
import { ERROR, failure, type Answer, type Request, type RpcMessage } from './messages.js';

export * from './extra.js';
export * from './messages.js';

export const TAG = {
  invokeReq: 0x2374df3d,
  reqResult: 0x63aeda4e,
  reqResultError: 0x7ae432f5,
  cancelReq: 0x193f1b22,
  serverWantsFin: 0xa8ddbc46,
  clientWantsFin: 0x0b73429e,
  destFlags: 0xe352035e,
  destActor: 0x7568aabd,
  destActorFlags: 0xf0a5acf7,
  tl2Marker: 0x30324c54,
  /** The spec prints this number, and VK's code uses the other. */
  tl2MarkerAsPrinted: 0x29324c54,
  reqResultHeader: 0x8cc84ce1,
  reqError: 0xb527877d,
  reqErrorWrapped: 0x7ae432f6,
} as const;

const MAX_ERROR_TEXT_BYTES = 4096;

const isMarker = (tag?: number): boolean => tag === TAG.tl2Marker || tag === TAG.tl2MarkerAsPrinted;
const hasActor = (tag?: number): boolean => tag === TAG.destActor || tag === TAG.destActorFlags;
const hasExtra = (tag?: number): boolean => tag === TAG.destFlags || tag === TAG.destActorFlags;

/** Reads a message that begins with its type. It never throws. */
export function readMessage(reader: Reader): RpcMessage {
  const tag = reader.peek() ?? 0;
  return attempt(
    () => readBody(reader.nat(), reader),
    (reason) => ({ type: 'malformed', rule: `a message of type ${hex(tag)} is whole: ${reason}` }),
  );
}

function readBody(tag: number, reader: Reader): RpcMessage {
  if (tag === TAG.invokeReq) {
    const queryId = reader.long();
    return attempt<RpcMessage>(
      () => ({ type: 'invoke', queryId, request: readRequest(reader) }),
      (rule) => ({ type: 'badInvoke', queryId, rule: `bad request headers: ${rule}` }),
    );
  }
  if (tag === TAG.reqResult || tag === TAG.reqResultError) {
    const queryId = reader.long();
    const answer = attempt(
      () => (tag === TAG.reqResult ? readAnswer(reader) : readFailure(reader)),
      (reason) => failure(ERROR.badResult, `bad result headers: ${reason}`),
    );
    return { type: 'answer', queryId, answer };
  }
  if (tag === TAG.cancelReq) return { type: 'cancel', queryId: reader.long() };
  if (tag === TAG.serverWantsFin) return { type: 'serverWantsFin' };
  if (tag === TAG.clientWantsFin) return { type: 'clientWantsFin' };
  return { type: 'other', tag, body: reader.raw() };
}

function readRequest(reader: Reader): Request {
  let actorId: bigint | undefined;
  let flags: Pick<Request, 'timeoutMs' | 'extra'> | undefined;
  let tl2 = false;
  for (let tag = reader.peek(); hasActor(tag) || hasExtra(tag) || isMarker(tag);) {
    if (tl2) throw new TlError('the TL2 marker comes last');
    if (hasActor(tag) && actorId !== undefined) throw new TlError('the actor id is given twice');
    if (hasExtra(tag) && flags) throw new TlError('the flags are given twice');
    reader.nat();
    if (hasActor(tag)) actorId = reader.long();
    if (hasExtra(tag)) flags = readRequestExtra(reader);
    tl2 = isMarker(tag);
    tag = reader.peek();
  }
  return { actorId, timeoutMs: flags?.timeoutMs, extra: flags?.extra, tl2, body: reader.raw() };
}

function readAnswer(reader: Reader): Answer {
  const hasHeader = (): boolean => reader.peek() === TAG.reqResultHeader && reader.nat() > 0;
  const extra = hasHeader() ? readResultExtra(reader) : undefined;
  if (hasHeader()) throw new TlError('reqResultHeader is given twice');
  const tag = reader.peek();
  if (tag === TAG.reqError || tag === TAG.reqErrorWrapped || tag === TAG.reqResultError) {
    // One form repeats the query id, which is to be ignored.
    reader.skip(tag === TAG.reqResultError ? 12 : 4);
    return { ...readFailure(reader), extra };
  }
  if (isMarker(tag)) reader.nat();
  return { type: 'result', extra, tl2: isMarker(tag), body: reader.raw() };
}

function readFailure(reader: Reader): Answer {
  return failure(reader.nat() | 0, reader.string().toString('utf8', 0, MAX_ERROR_TEXT_BYTES));
}

/** Writes a message's type, and then its body. */
export function writeMessage(writer: Writer, message: RpcMessage): Writer {
  switch (message.type) {
    case 'invoke':
      return writeRequest(writer.nat(TAG.invokeReq).long(message.queryId), message.request);
    case 'answer':
      return writeAnswer(writer, message.queryId, message.answer);
    case 'cancel':
      return writer.nat(TAG.cancelReq).long(message.queryId);
    case 'serverWantsFin':
    case 'clientWantsFin':
      return writer.nat(TAG[message.type]);
    case 'other':
      return writer.nat(message.tag).raw(message.body);
    default:
      throw new RangeError(`a ${message.type} message is only ever heard`);
  }
}

function writeRequest(writer: Writer, request: Request): Writer {
  const { actorId, timeoutMs, extra, tl2, body } = request;
  const flagged = Boolean(timeoutMs) || extra !== undefined;
  if (actorId !== undefined) writer.nat(flagged ? TAG.destActorFlags : TAG.destActor).long(actorId);
  else if (flagged) writer.nat(TAG.destFlags);
  if (flagged) writeRequestExtra(writer, request);
  return (tl2 ? writer.nat(TAG.tl2Marker) : writer).raw(body);
}

function writeAnswer(writer: Writer, queryId: bigint, answer: Answer): Writer {
  writer.nat(TAG.reqResult).long(queryId);
  if (answer.extra) {
    writer.nat(TAG.reqResultHeader).nat(answer.extra.flags).raw(answer.extra.fields);
  }
  if (answer.type === 'result') {
    return (answer.tl2 ? writer.nat(TAG.tl2Marker) : writer).raw(answer.body);
  }
  return writer
    .nat(TAG.reqResultError)
    .long(queryId)
    .nat(answer.code)
    .string(Buffer.from(answer.text));
}
