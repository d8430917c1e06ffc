import type { Clock } from '../../../../actors/clock.js';
import {
  decodeInvocation,
  encodeValue,
  FUNCTION,
  functionOf,
  type StoreEntry,
} from '../../codec/functions.js';
import { asksFor, REQUEST_SIZES_BIT, sizesExtra } from '../../codec/rpc/extra.js';
import {
  ERROR,
  failure,
  MAX_TIMEOUT_MS,
  type Answer,
  type Request,
} from '../../codec/rpc/messages.js';
import { hex } from '../../codec/tl.js';
import { timeoutOf, type Service, type Work } from '../queries.js';
import { MAX_KEY_BYTES, MAX_KEYS, MAX_VALUE_BYTES, Store } from './store.js';

/** A long poll is told that nothing has changed this long before it would time out. */
export const NOP_LEAD_MS = 5000;

type Reply = (value: Buffer | true | StoreEntry) => Answer;

/** Runs the functions of this world's service. */
export function engine(clock: Clock): Service {
  const store = new Store();

  const poll = (key: string, timeoutMs: number, changed: (entry: StoreEntry) => void): Work => {
    const unwatch = store.watch(key, changed);
    const nop =
      timeoutMs >= 2 * NOP_LEAD_MS
        ? clock.after(timeoutMs - NOP_LEAD_MS, () => changed(store.get(key)))
        : undefined;
    const cancel = (): void => {
      unwatch();
      nop?.cancel();
    };
    return { longPoll: true, cancel };
  };

  return (request, answer) => {
    if (request.tl2) return answerTl2(request);
    const call = decodeInvocation(request.body);
    if (call === 'unknown') return unknownFunction(request);
    if (call === 'malformed') return failure(ERROR.syntax, 'the arguments cannot be read');
    const reply = replyTo(request);
    if (call.name === 'echo') return reply(call.text);
    if (call.name === 'sleep') {
      const timer = clock.after(Math.min(call.ms, MAX_TIMEOUT_MS + 1), () => answer(reply(true)));
      return { longPoll: false, cancel: () => timer.cancel() };
    }
    if (call.key.length > MAX_KEY_BYTES) return tooLong('key', MAX_KEY_BYTES);
    if (call.name === 'set') {
      if (call.value.length > MAX_VALUE_BYTES) return tooLong('value', MAX_VALUE_BYTES);
      const entry = store.set(call.key, call.value);
      return entry ? reply(entry) : failure(ERROR.tooMany, `the store holds ${MAX_KEYS} keys`);
    }
    const entry = store.get(call.key);
    if (call.name === 'get' || entry.version !== call.version) return reply(entry);
    return poll(call.key, timeoutOf(request), (changed) => answer(reply(changed)));
  };
}

/** It keeps no hold on the request's bytes, which a long poll would otherwise pin. */
function replyTo({ extra, body: { length } }: Request): Reply {
  const wantsSizes = asksFor(extra, REQUEST_SIZES_BIT);
  return (value) => {
    const body = encodeValue(value);
    return {
      type: 'result',
      extra: wantsSizes ? sizesExtra(length, body.length) : undefined,
      body,
    };
  };
}

/** In TL2 there is only echo, which returns its arguments as they came. */
function answerTl2(request: Request): Answer {
  if (functionOf(request.body) !== FUNCTION.echo) return unknownFunction(request);
  return { type: 'result', tl2: true, body: request.body.subarray(4) };
}

function unknownFunction({ body }: Request): Answer {
  return failure(ERROR.unknownFunction, `unknown function ${hex(functionOf(body))}`);
}

function tooLong(what: string, limitBytes: number): Answer {
  return failure(ERROR.tooLong, `a ${what} is at most ${limitBytes} bytes long`);
}
