import type { Checker, RunInfo, Violate } from '../checker.js';
import { deliveryChecker } from '../engines/stop-and-wait/invariants.js';
import type { Note } from '../engines/stop-and-wait/notes.js';
import type { Message } from './codec.js';

/** The chat message that a host sent last, and whether an ACK with its number has come. */
interface SentMessage {
  readonly sequence: number;
  readonly text: string;
  acknowledged: boolean;
}

export function invariants(runInfo: RunInfo, violate: Violate): Checker<Message, Note> {
  const deliveries = deliveryChecker(runInfo, violate);
  const partners = new Map<string, string>();
  const lastSent = new Map<string, SentMessage>();

  const chatWith = (host: string, peer: string): void => {
    const partner = partners.get(host) ?? peer;
    if (partner !== peer) violate('one-chat', `${host} talks with ${partner} and with ${peer}`);
    partners.set(host, peer);
  };
  const sendChat = (host: string, sequence: number, text: string): void => {
    const last = lastSent.get(host);
    if (last?.sequence === sequence && last.text === text) return;
    const due = last ? last.acknowledged && sequence !== last.sequence : sequence === 0;
    if (!due) violate('stop-and-wait', `${host} sent a new message as ${sequence} out of turn`);
    lastSent.set(host, { sequence, text, acknowledged: false });
  };

  return {
    see(entry) {
      deliveries.see(entry);
      const { host } = entry;
      if (entry.type === 'sent' && entry.message.type === 'chat') {
        chatWith(host, entry.peer);
        sendChat(host, entry.message.sequence, entry.message.text);
      } else if (entry.type === 'sent' && entry.message.type === 'synAck') {
        chatWith(host, entry.peer);
      } else if (entry.type === 'heard' && entry.message.type === 'ack') {
        const last = partners.get(host) === entry.peer ? lastSent.get(host) : undefined;
        if (last?.sequence === entry.message.sequence) last.acknowledged = true;
      } else if (entry.type === 'stop' || (entry.type === 'note' && entry.note.type === 'parted')) {
        partners.delete(host);
        lastSent.delete(host);
      }
    },
  };
}
