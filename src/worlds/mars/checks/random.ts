import type { Random } from '../../../actors/random.js';
import type { Check } from '../../checking/check.js';
import { sleep } from '../../checking/script.js';
import { SessionModel } from '../invariants/model.js';
import { fotoOf, GAP_MS, greeted, loginOf } from './client.js';

const DIALOGUES = 5;
/** The bytes that a careless parser trips over. */
const AWKWARD = Array.from('\r\r\n \0\xff\x80IF019az');

function textOf(random: Random, maxLength: number): string {
  return Array.from({ length: random.int(1, maxLength) }, () => random.pick(AWKWARD)).join('');
}

function lineOf(random: Random): string {
  return textOf(random, 30).replace(/\r\n+/g, '\r');
}

function messageOf(random: Random): string {
  if (random.chance(0.4)) return `INFO ${lineOf(random)}\r\n`;
  return fotoOf(textOf(random, 300), random.chance(0.3) ? random.int(0, 2 ** 32 - 1) : undefined);
}

function dialogueOf(random: Random): Buffer {
  const messages = Array.from({ length: random.int(2, 8) }, () => messageOf(random));
  const slip = random.chance(0.5) ? `${messageOf(random).slice(0, random.int(0, 4))}?` : '';
  return Buffer.from(loginOf(`Robot${lineOf(random)}`) + messages.join('') + slip, 'latin1');
}

const RULE = 'A seeded dialogue, cut at random places, gets the replies that the spec calls for';
const FAULT = {
  diagnosis: 'It misreads some mixture of odd bytes and of reads that end anywhere',
  needs: [],
};

export const randomChecks: Check[] = Array.from({ length: DIALOGUES }, (_, n) =>
  greeted(`random/${n + 1}`, RULE, FAULT, function* (client, { random }) {
    const bytes = dialogueOf(random);
    const model = new SessionModel();
    model.due.shift();
    for (let at = 0; at < bytes.length;) {
      const piece = bytes.subarray(at, (at += random.int(1, random.pick([4, 40, 400]))));
      client.connection.send(piece);
      client.rest = bytes.toString('latin1', at);
      model.robotSent(piece);
      yield* client.hear(model.due.splice(0).map(({ reply }) => reply));
      yield* sleep(GAP_MS / 2);
    }
    if (!model.isOver) yield* client.expectInStep();
  }),
);
