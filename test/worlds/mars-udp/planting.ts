import { filter } from 'rxjs';
import { openPort } from '../../../src/actors/sockets.js';
import { worldModule } from '../../../src/bots/mars-udp/index.js';
import { decode, encode } from '../../../src/worlds/mars-udp/codec.js';
import { serve } from '../../../src/worlds/mars-udp/server/index.js';
import { receiver } from '../../../src/worlds/mars-udp/server/receiver.js';
import { sender } from '../../../src/worlds/mars-udp/server/sender.js';
import { withServer } from '../../support/runs.js';

const same = (value) => value;

/** `reads` changes the bytes that come in, `says` the packets that go out. */
export function planted({
  sending = {},
  receiving = {},
  reads = same,
  says = same,
  loss = 0,
  promises = false,
}) {
  const machines = { sender: sender.provide(sending), receiver: receiver.provide(receiving) };
  const codec = { decode: (bytes) => decode(reads(Buffer.from(bytes))), encode };
  const start = (host, { settings, address }) =>
    host.subscribe(openPort(host, address, codec), (port) => {
      if (promises) host.note({ type: 'promise' });
      const send = (packet, to) => {
        for (const each of [says(packet) ?? []].flat())
          if (!host.random.chance(loss)) port.send(each, to);
      };
      const received$ = port.received$.pipe(filter(() => !host.random.chance(loss)));
      serve(host, settings, { send, transmit: port.transmit, host, received$ }, machines);
    });
  return withServer(worldModule, { start });
}

export const saying = (type, change) => ({
  says: (packet) => (packet.type === type ? change(packet) : packet),
});
export const wideWindow = saying('data', (packet) =>
  packet.seq === 1785 ? [packet, { ...packet, seq: 2040 }] : packet,
);
