import type { Tagged } from '../../../../actors/journal.js';
import type { ClientNews } from '../../../world.js';
import type { Interpreter } from '../codec/index.js';

export function clientNews<M extends Tagged>(interpreter: Interpreter<M>): ClientNews<M> {
  return {
    see: (message, isRequest) =>
      interpreter[isRequest ? 'asked' : 'answered'](message).find(
        (event) => event.type === 'named',
      ),
  };
}
