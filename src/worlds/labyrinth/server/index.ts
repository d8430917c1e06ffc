import { observeOn, pipe, queueScheduler } from 'rxjs';
import type { Actor, AnyActorRef } from 'xstate';
import type { Host } from '../../../actors/host.js';
import type { Connection } from '../../../actors/network.js';
import { listen } from '../../../actors/sockets.js';
import { wire, type Codec } from '../../../actors/wire.js';
import type { Program } from '../../world.js';
import { serverCodec } from '../codec/index.js';
import type { Command, Reply } from '../codec/messages.js';
import type { Note } from '../notes.js';
import { boardOf, freeStarts, look, type Board } from '../rules/board.js';
import { generate } from '../rules/generator.js';
import type { Settings } from '../settings.js';
import { game, type GameEvent } from './game.js';
import { refusal, session, type Place } from './session.js';

/** Connections, with those that linger after their game. */
export const MAX_PLAYERS = 256;

export const PARTS = { game, session, serverCodec, look };
export type Parts = typeof PARTS;

/** One game and the sessions of its players. */
class Table {
  private readonly sessions = new Map<number, AnyActorRef>();
  private readonly game: Actor<typeof game>;
  private readonly codec: Codec<Command, Reply>;
  private joined = 0;

  constructor(
    private readonly host: Host<Note>,
    private readonly settings: Settings,
    private readonly parts: Parts,
    number: number,
  ) {
    const maze = settings.map ?? generate(settings, host.random.stream(`maze/${number}`));
    host.note({ type: 'game', goal: maze.goal, rows: maze.rows });
    this.game = host.spawn(parts.game, {
      name: `game ${number}`,
      input: { board: boardOf(maze, settings), dice: host.random.stream(`dice/${number}`) },
      onEmit: ({ to, reply }) => {
        if (reply.type === 'win') host.log(`game ${number} was won by player ${to}`);
        this.sessions.get(to)?.send(reply);
      },
    });
    // Commands and `submit` share one trampoline. The game thus acts once the session is idle, and
    // its news goes out in order, yet before the next command of the same read is looked at.
    const codec = parts.serverCodec(settings.dialect);
    this.codec = { ...codec, decode: pipe(codec.decode, observeOn(queueScheduler)) };
  }

  get isOver(): boolean {
    return this.game.getSnapshot().status !== 'active';
  }

  /** False when there is no cell to start on. */
  admit(connection: Connection, onEnd: () => void): boolean {
    const starts = freeStarts(this.board);
    if (starts.length === 0) return false;
    const [id, at] = [++this.joined, this.host.random.pick(starts)];
    this.host.note({ type: 'joined', link: connection.link, peer: connection.peer, at });
    const actor = wire(this.host, connection, this.parts.session, {
      input: this.placeOf(id),
      codec: this.codec,
      onEnd: () => {
        this.sessions.delete(id);
        this.submit({ type: 'leave', id });
        onEnd();
      },
    });
    if (actor.getSnapshot().status !== 'active') return true;
    this.sessions.set(id, actor);
    this.submit({ type: 'join', id, at });
    return true;
  }

  private get board(): Board {
    return this.game.getSnapshot().context.board;
  }

  private submit(event: GameEvent): void {
    queueScheduler.schedule(() => {
      if (!this.isOver) this.game.send(event);
    });
  }

  private placeOf(id: number): Place {
    return {
      goal: this.board.maze.goal,
      name: `Player ${id}`,
      look: () => {
        const player = this.board.players.find((each) => each.id === id);
        return player ? this.parts.look(this.board, player) : [];
      },
      act: (action) => this.submit({ type: 'act', id, action }),
      shout: (name, text) => {
        const replies: Reply[] =
          this.settings.dialect === 'later'
            ? [
                { type: 'from', name },
                { type: 'message', text },
              ]
            : [{ type: 'message', text: `${name}: ${text}` }];
        for (const [other, actor] of this.sessions) {
          if (other !== id && text !== '') replies.forEach((reply) => actor.send(reply));
        }
      },
    };
  }
}

/** Whoever connects joins the game under way, or starts the next one. */
export function serverWith(parts: Parts): Program<Settings, Note> {
  return {
    start(host, { settings, address }) {
      let games = 0;
      let players = 0;
      let table = new Table(host, settings, parts, ++games);
      listen(host, address, (connection) => {
        if (table.isOver && players < MAX_PLAYERS)
          table = new Table(host, settings, parts, ++games);
        if (players < MAX_PLAYERS && table.admit(connection, () => players--)) {
          players++;
        } else {
          const codec = parts.serverCodec(settings.dialect);
          wire(host, connection, refusal, { input: undefined, codec });
        }
      });
    },
  };
}

export const server = serverWith(PARTS);
