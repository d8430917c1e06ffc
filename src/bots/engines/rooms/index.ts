import { concatWith, defer, of, takeWhile } from 'rxjs';
import type { AnyStateMachine } from 'xstate';
import type { Host } from '../../../actors/host.js';
import type { Tagged } from '../../../actors/journal.js';
import type { Protocol, RoomProtocol } from '../../../worlds/engines/rooms/codec/index.js';
import type { BotSettings } from '../../../worlds/engines/rooms/settings.js';
import type { ProgramConfig } from '../../../worlds/world.js';
import type { Bot } from '../../world-module.js';
import { nickname } from '../small-talk.js';
import { chat } from './behaviours/chat.js';
import { underFreeName, type Finish } from './behaviours/free-name.js';
import { runTasks, signIn, type Behaviour, type RoomInput } from './behaviours/index.js';
import { joinRooms } from './behaviours/join.js';
import { ChatClient } from './client/index.js';
import type { Leave } from './client/machine.js';

export { client } from './client/machine.js';
export { sequence } from './behaviours/index.js';
export { chat, joinRooms, signIn };

/** Connects, does the tasks until one fails or all are done, and leaves. */
export function startBot<S extends BotSettings, M extends Tagged>(
  host: Host,
  config: ProgramConfig<S>,
  protocol: Protocol<S, M>,
  behaviour: Behaviour,
  finish: Finish = (verdict) => host.finish(verdict),
): ChatClient<S, M> {
  const input = {
    goodbye: behaviour.goodbye,
    meanPauseMs: config.settings.pause,
    random: host.random,
  };
  const connected: ChatClient<S, M> = new ChatClient(
    host,
    config,
    protocol,
    input,
    (verdict, ending) => finish(verdict, connected.user, ending),
  );
  const leave$ = defer(() => {
    const { wasServed, lastWord } = connected.user;
    const failure = `was never served${lastWord && `: ${lastWord}`}`;
    return of<Leave>({ type: 'leave', ...(!wasServed && { failure }) });
  });
  connected.running.receive(
    runTasks(host, behaviour, connected.turn$).pipe(
      concatWith(leave$),
      takeWhile(({ type }) => type !== 'leave', true),
    ),
  );
  return connected;
}

/** In a world with named rooms: it signs in, if the protocol has that, and then does the tasks. */
export function roomBehaviour<S extends BotSettings, M extends Tagged>(
  { name: hostName, random }: Host,
  { settings }: ProgramConfig<S>,
  protocol: RoomProtocol<S, M>,
  tasks: readonly AnyStateMachine[],
): Behaviour<RoomInput<M>> {
  const name = settings.name ?? nickname(hostName, protocol.maxNameLength);
  const requests = protocol.requests(name, settings.password?.reveal());
  const lobby = `${protocol.roomPrefix}lobby`;
  return {
    tasks: requests.hello().length > 0 ? [signIn, ...tasks] : tasks,
    input: { name, lobby, requests, remarks: settings.remarks, random },
    goodbye: () => requests.goodbye,
  };
}

export function roomBot<S extends BotSettings, M extends Tagged>(
  protocol: RoomProtocol<S, M>,
  summary = 'Joins the lobby and one more room, and makes small talk',
  tasks: readonly AnyStateMachine[] = [joinRooms, chat],
): Bot<S> {
  return {
    summary,
    start(host, config) {
      const { maxNameLength: maxLength, nameRefusal: refusal } = protocol;
      const wanted = config.settings.name ?? nickname(host.name, maxLength);
      const naming = refusal && { maxLength, refusal, mayComeFree: true };
      underFreeName(host, config, wanted, naming, (named, finish) =>
        startBot(host, named, protocol, roomBehaviour(host, named, protocol, tasks), finish),
      );
    },
  };
}
