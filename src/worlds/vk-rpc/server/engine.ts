import { identity, map, of, timeout, timer, type SchedulerLike } from 'rxjs';
import {
  decodeInvocation,
  encodeValue,
  FUNCTION,
  functionOf,
  type Value,
} from '../codec/functions.js';
import {
  asksFor,
  ERROR,
  failure,
  MAX_TIMEOUT_MS,
  REQUEST_SIZES_BIT,
  sizesExtra,
  type Answer,
  type Request,
} from '../codec/rpc/index.js';
import { hex } from '../codec/tl.js';
import { timeoutOf } from '../rules/index.js';
import type { Service } from './queries.js';
import { MAX_KEY_BYTES, MAX_KEYS, MAX_KEYS_EACH, MAX_VALUE_BYTES, Store } from './store.js';

/** A long poll is told that nothing has changed this long before it would time out. */
const NOP_LEAD_MS = 5000;
const STORE_FULL = `the store holds ${MAX_KEYS} keys, and ${MAX_KEYS_EACH} from one connection`;

/** Runs the functions of this world's service. */
export function engine(scheduler: SchedulerLike): Service {
  const store = new Store(scheduler);

  return (request, client) => {
    if (request.tl2) return answerTl2(request);
    const call = decodeInvocation(request.body);
    if (call === 'unknown') return unknownFunction(request);
    if (call === 'malformed') return failure(ERROR.syntax, 'the arguments cannot be read');
    const reply = replyTo(request);
    if (call.name === 'echo') return reply(call.text);
    if (call.name === 'sleep') {
      const slept$ = timer(Math.min(call.ms, MAX_TIMEOUT_MS + 1), scheduler);
      return { longPoll: false, answer$: slept$.pipe(map(() => reply(true))) };
    }
    if (call.key.length > MAX_KEY_BYTES) return tooLong('key', MAX_KEY_BYTES);
    if (call.name === 'set') {
      if (call.value.length > MAX_VALUE_BYTES) return tooLong('value', MAX_VALUE_BYTES);
      const entry = store.set(call.key, call.value, client);
      return entry ? reply(entry) : failure(ERROR.tooMany, STORE_FULL);
    }
    const entry = store.get(call.key);
    if (call.name === 'get' || entry.version !== call.version) return reply(entry);
    const { key } = call;
    const nop = {
      first: timeoutOf(request) - NOP_LEAD_MS,
      with: () => of(store.get(key)),
      scheduler,
    };
    const entry$ = store.changesOf(key).pipe(nop.first < NOP_LEAD_MS ? identity : timeout(nop));
    return { longPoll: true, answer$: entry$.pipe(map(reply)) };
  };
}

/** It keeps no hold on the request's bytes, which a long poll would otherwise pin. */
function replyTo({ extra, body: { length } }: Request) {
  const wantsSizes = asksFor(extra, REQUEST_SIZES_BIT);
  return (value: Value): Answer => {
    const body = encodeValue(value);
    const extra = wantsSizes ? sizesExtra(length, body.length) : undefined;
    return { type: 'result', extra, body };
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
