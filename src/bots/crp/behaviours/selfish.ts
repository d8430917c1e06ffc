import type { Message } from '../../../worlds/crp/codec/index.js';
import type { Excesses } from '../../engines/rooms/behaviours/selfish.js';
import { times } from '../../engines/rooms/reckless.js';
import { requestsOf } from '../client.js';

export const excesses: Excesses<Message> = {
  greet: (id) => [requestsOf(id).account('REG'), requestsOf(id).account('SIGN')],
  grab: (id, n) => [requestsOf(`${id}n${n}`).account('REG')],
  meet: ({ name, readers, heard }) =>
    readers.includes(name)
      ? heard
          .filter(({ type }) => type === 'INVT')
          .map(({ source }) => requestsOf(name).respond(source, 'Accepted'))
      : readers.map((reader) => requestsOf(name).invite(reader)),
  flood: ({ name, heard }) =>
    heard
      .filter(({ status }) => status === 'Accepted')
      .flatMap(({ session, target }) =>
        times(320, (n) =>
          requestsOf(name).within(session, target, 'TXT', `${n} `.padEnd(4000, 'la')),
        ),
      ),
};
