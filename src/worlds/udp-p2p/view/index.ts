import type { RunInfo } from '../../checker.js';
import type { Note } from '../../engines/stop-and-wait/notes.js';
import { linkReporter } from '../../engines/stop-and-wait/view.js';
import { counted } from '../../engines/words.js';
import type { Reporter } from '../../world.js';
import type { Message } from '../codec/index.js';
import { Progress } from './progress.js';

export function reporter({ members }: RunInfo): Reporter<Message, Note> {
  const chat = linkReporter();
  const progress = new Progress();
  const counts = { files: 0, damaged: 0 };
  // Files are followed at the sender, or at the server when the senders are strangers.
  const atSender = members.some(({ bot }) => bot);
  return {
    notable$: chat.notable$,
    see(entry) {
      chat.see(entry);
      if (entry.type === 'sent' || entry.type === 'heard') {
        const { message } = entry;
        const isOwnFile = (entry.type === 'sent') === (message.type === 'fileHeader');
        if (isOwnFile === atSender) progress.follow(atSender ? entry.host : entry.peer, message);
        if (message.type === 'damaged') counts.damaged++;
      } else if (entry.type === 'file') counts.files++;
    },
    outcome: () => ({ ...chat.outcome(), ...counts }),
    achieved: () => chat.achieved?.() ?? false,
    summary: () => [
      ...chat.summary(),
      `The peers stored ${counted(counts.files, 'file')}, and caught ${counted(counts.damaged, 'damaged packet')}`,
    ],
    scene: (selected, nowMs) => chat.scene(selected, nowMs).toSpliced(1, 0, ...progress.panels()),
  };
}
