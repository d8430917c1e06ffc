import { filter, mergeMap, Subject } from 'rxjs';
import { attach } from '../../../actors/attach.js';
import { Demultiplexer } from '../../../actors/demultiplexer.js';
import type { Host } from '../../../actors/host.js';
import type { Connection } from '../../../actors/network.js';
import { accept } from '../../../actors/sockets.js';
import type { Point } from '../../scene.js';
import type { Program } from '../../world.js';
import { serverCodec, type Dialect, type News, type Reply } from '../codec.js';
import type { Note } from '../notes.js';
import { boardOf, freeStarts, look } from '../rules/board.js';
import { generate } from '../rules/generator.js';
import type { Settings } from '../settings.js';
import { game, type GameEvent } from './game.js';
import { GameLog } from './game-log.js';
import { Names } from './names.js';
import { session, TURN_NEWS, TURNED_AWAY, type Shout } from './session.js';

export const PARTS = { game, session, serverCodec, look };

/** Starts a game. `admit` runs a player's session, and joins the two by streams. */
function startGame(host: Host<Note>, settings: Settings, parts: typeof PARTS, number: number) {
  const maze = settings.map ?? generate(settings, host.random.stream(`maze/${number}`));
  host.note({ type: 'game', goal: maze.goal, rows: maze.rows });
  const [name, dice] = [`game ${number}`, host.random.stream(`dice/${number}`)];
  const game = host.run(parts.game, {
    name,
    input: { board: boardOf(maze, settings), dice },
  });
  const event$ = new Subject<GameEvent>();
  game.receive(event$);
  const toSessions = new Demultiplexer<number, News>();
  const toClients = new Demultiplexer<number, Reply>();
  const names = new Names();
  const log = new GameLog((text) => host.log(text), name, names);
  host.subscribe(game.emitted$, ({ news }) => {
    for (const tell of news) {
      log.told(tell, game.snapshot.context.board);
      (TURN_NEWS.has(tell.reply.type) ? toSessions : toClients).send(tell.to, tell.reply);
    }
  });
  // Shouts go round the game, since they outlast it.
  const shout$ = new Subject<Shout & { name: string }>();
  let joined = 0;

  function admit(connection: Connection, at: Point) {
    const id = ++joined;
    host.note({ type: 'joined', link: connection.link, peer: connection.peer, at });
    log.connected(id);
    const heard$ = shout$.pipe(
      filter((shout) => shout.id !== id && shout.text !== ''),
      mergeMap(({ name, text }) => messagesOf(name, text, settings.dialect)),
    );
    const { emitted$, ended$ } = attach(host, connection, parts.session, {
      input: { id, goal: maze.goal },
      codec: parts.serverCodec(settings.dialect),
      relayed$: toClients.channel(id),
    }).receive(toSessions.channel(id), heard$);
    event$.next({ type: 'join', id, at });
    host.subscribe(emitted$, (effect) => {
      if (effect.type === 'send' || effect.type === 'blame') return;
      if (effect.type === 'named') names.choose(id, effect.name);
      log.named(id);
      if (effect.type === 'act') event$.next(effect);
      if (effect.type === 'shout') shout$.next({ ...effect, name: names.of(id) });
      // A LOOK changes nothing, so it is answered from the board, and wakes no other machine.
      if (effect.type === 'look')
        for (const reply of parts.look(game.snapshot.context.board, id)) toClients.send(id, reply);
    });
    host.subscribe(ended$, () => {
      event$.next({ type: 'leave', id });
      log.left(id);
      names.release(id);
    });
    return ended$;
  }
  return { game, admit };
}

function messagesOf(name: string, text: string, dialect: Dialect): News[] {
  if (dialect === 'original') return [{ type: 'message', text: `${name}: ${text}` }];
  return [
    { type: 'from', name },
    { type: 'message', text },
  ];
}

/** Whoever connects joins the game under way, or starts the next one. */
export function serverWith(parts: typeof PARTS): Program<Settings, Note> {
  return {
    start(host, { settings, address }) {
      let games = 0;
      let players = 0;
      let current = startGame(host, settings, parts, ++games);
      host.subscribe(accept(host, address), (connection) => {
        const hasRoom = players < settings.maxConnections;
        if (hasRoom && current.game.snapshot.status !== 'active')
          current = startGame(host, settings, parts, ++games);
        const starts = hasRoom ? freeStarts(current.game.snapshot.context.board) : [];
        if (starts.length > 0) {
          players++;
          host.subscribe(current.admit(connection, host.random.pick(starts)), () => players--);
        } else {
          const codec = parts.serverCodec(settings.dialect);
          attach(host, connection, parts.session, { input: TURNED_AWAY, codec });
        }
      });
    },
  };
}

export const server = serverWith(PARTS);
