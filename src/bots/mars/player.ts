import { mergeMap, Subject } from 'rxjs';
import { attach, type AttachedMachine } from '../../actors/attach.js';
import { ofType } from '../../actors/operators.js';
import { connect } from '../../actors/sockets.js';
import { serverOf } from '../../worlds/config.js';
import { remember } from '../../worlds/engines/recent.js';
import { ALL_REPLIES, type Message } from '../../worlds/mars/codec.js';
import type { Note } from '../../worlds/mars/notes.js';
import { DEADLINE_MS } from '../../worlds/mars/rules.js';
import type { Settings } from '../../worlds/mars/settings.js';
import { describe } from '../../worlds/mars/view/describe.js';
import { Progress, sceneOf } from '../../worlds/mars/view/scene.js';
import type { Conversation, Tone } from '../../worlds/scene.js';
import type { Player } from '../world-module.js';
import { babble, info, login, nameOf, photo, reading, snap, type Task } from './behaviours.js';
import { finishSession, lenientCodec, rover } from './client.js';

const MAX_LINES = 100;
const MAX_WAITING_TASKS = 20;
const KEYS: Readonly<Record<string, string>> = { i: 'info', p: 'photo', d: 'damaged', x: 'babble' };

/** A person steers a rover, which logs in by itself. */
export const player: Player<Settings, Note> = {
  start(host, config) {
    const progress = new Progress(host.name);
    const lines: Conversation['lines'][number][] = [];
    const startMs = host.clock.now();
    const task$ = new Subject<{ type: 'task'; task: Task }>();
    let running: AttachedMachine<typeof rover> | undefined;
    const show = (arrow: string, tone: Tone, message: Message): void => {
      progress.follow(message);
      if (message.type === 'data') return;
      remember(lines, { text: `${arrow} ${describe(message)}`, tone }, MAX_LINES);
    };
    const input = { tasks: login(nameOf(host)), steered: true };
    const end$ = connect(host, serverOf(config)).pipe(
      mergeMap((connection) => {
        running = attach(host, connection, rover, { input, codec: lenientCodec }).receive(task$);
        const reply$ = running.heard$.pipe(ofType(...ALL_REPLIES, 'junk'));
        host.subscribe(reply$, (reply) => show('←', 'info', reply));
        const sent$ = running.emitted$.pipe(ofType('send'));
        host.subscribe(sent$, ({ message }) => show('→', 'plain', message));
        return running.done$;
      }),
    );
    finishSession(host, end$);
    const taskFor = (verb: string, text: string): Task | undefined => {
      if (verb === 'info') return info(text || reading(host.random));
      if (verb === 'babble') return babble('X');
      if (verb !== 'photo' && verb !== 'damaged') return undefined;
      const file = snap(host, config.settings);
      return photo(file, verb === 'damaged' ? file.length - 1 : undefined);
    };
    const command = (typed: string): string | undefined => {
      const [, verb = '', text = ''] = /^(\S*)\s*(.*)$/.exec(typed.trim()) ?? [];
      if (running?.snapshot.status !== 'active') return 'There is no connection.';
      if (running.snapshot.context.tasks.length >= MAX_WAITING_TASKS) return 'Too many tasks.';
      const task = taskFor(verb.toLowerCase(), text);
      if (!task) return 'The commands are info [TEXT], photo, damaged and babble.';
      task$.next({ type: 'task', task });
      return undefined;
    };
    return {
      help: ['p photo', 'd damaged photo', 'i sensor line', 'x bad syntax', 'info TEXT'],
      command,
      press: (key) => Object.hasOwn(KEYS, key) && command(KEYS[key] ?? ''),
      scene() {
        const leftMs = Math.max(0, startMs + DEADLINE_MS - host.clock.now());
        const online = running?.snapshot.status === 'active';
        const title = online ? `${Math.ceil(leftMs / 1000)} s left` : 'Not connected';
        return sceneOf([progress], host.name, lines).map((panel) =>
          panel.kind === 'bars' ? { ...panel, title } : panel,
        );
      },
    };
  },
};
