import { map, scan, startWith, withLatestFrom, type Observable } from 'rxjs';
import { ofType } from '../../../actors/operators.js';
import { textOf, type Command, type Reply } from '../../../worlds/labyrinth/codec.js';
import type { Knowledge } from '../../../worlds/labyrinth/rules/knowledge.js';
import { observationOf } from './observation.js';

/** So many, of so many characters, still fit in a command. */
const REMARKS = 3;
const REMARK_LENGTH = 40;

const shortened = (remark: Reply): string =>
  Array.from(textOf(remark)).slice(0, REMARK_LENGTH).join('');

/**
 * At each view a herald shouts what an entrant would be shown, and the last few messages that change
 * nothing in that. So the wire shows whether a client has understood what it was sent.
 */
export function proclaim(heard$: Observable<Reply>, known: () => Knowledge): Observable<Command> {
  const remarks$ = heard$.pipe(
    ofType('helloReply', 'from', 'message', 'renderHint'),
    scan((last: string[], remark) => [...last, shortened(remark)].slice(-REMARKS), []),
    startWith([]),
  );
  return heard$.pipe(
    ofType('lookReply'),
    withLatestFrom(remarks$),
    map(([, heard]) => {
      const text = JSON.stringify({ ...observationOf(known()), view: undefined, heard });
      return { type: 'shout', text };
    }),
  );
}
