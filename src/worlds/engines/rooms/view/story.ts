import type { Notables } from '../../notables.js';
import type { ChatEvent } from '../notes.js';

/** What is known of a user just before an event. */
export interface Before {
  readonly member: string;
  readonly name: string;
  readonly isNamed: boolean;
  /** Every user is in view, and not only some clients. */
  readonly seesAll: boolean;
  /** Nobody in view is in the room of the event. */
  readonly isRoomEmpty: boolean;
  /** It is the first message that one user has from another. */
  readonly isFirstDelivery: boolean;
}

const FEW = 4;

/** Tells who came, who was cut off and what was refused. Of what is said, it tells only the first delivery. */
export function tellChat(notables: Notables, event: ChatEvent, before: Before): void {
  const { member, name } = before;
  switch (event.type) {
    case 'named': {
      if (before.isNamed && event.name === name) return;
      const as = event.name === member ? '' : ` as ${event.name}`;
      return before.isNamed
        ? notables.routine('changes of name', { text: `${name} became ${event.name}`, member }, FEW)
        : notables.routine(
            'sign-ins',
            { text: `${member} signed in${as}`, tone: 'dim', member },
            10,
          );
    }
    case 'opened':
      return notables.routine('new rooms', { text: `${name} made the room ${event.room}`, member });
    case 'joined': {
      if (!before.isRoomEmpty) return;
      const did = before.seesAll ? 'was the first in' : 'entered';
      const text = event.partner
        ? `${name} began a chat with ${event.partner}`
        : `${name} ${did} the room ${event.room}`;
      return notables.routine('rooms', { text, tone: 'info', member });
    }
    case 'told': {
      const text = `${name} received a first message, from ${event.from}`;
      return before.isFirstDelivery ? notables.tell({ text, tone: 'good', member }) : undefined;
    }
    case 'refused': {
      const text = `${name} was refused: ${event.text}`;
      return notables.routine('refusals', { text, tone: 'warn', member }, FEW);
    }
    case 'gone':
      if (event.lost)
        notables.routine('lost users', { text: `${name} was cut off`, tone: 'bad', member });
      return;
    default:
  }
}
