import { quoted } from '../../../../actors/printable.js';
import type { Violate } from '../../../checker.js';
import type { ConnectionChecker } from '../../invariants/connections.js';
import { Frames, type Reader, type Request } from './reader.js';

/** One client does not see what the others do, so at its end only the form of messages is judged. */
export function clientEndChecker<Q extends Request, R>(
  reader: Reader<Q, R>,
  violate: Violate,
  offended: (fault: string, frame: string) => void,
): ConnectionChecker {
  const [requests, replies] = [new Frames(reader.lengthOf), new Frames(reader.lengthOf)];
  return {
    sent(bytes) {
      for (const { bytes: frame } of requests.add(bytes)) {
        const { fault } = reader.request(frame);
        if (fault) offended(fault, frame);
      }
    },
    read(bytes) {
      for (const { bytes: frame } of replies.add(bytes)) {
        if (reader.reply(frame) === undefined)
          violate('well-formed', `the server sent ${quoted(frame)}`);
      }
    },
  };
}
