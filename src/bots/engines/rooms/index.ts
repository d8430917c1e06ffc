import { concatWith, defer, of, takeWhile } from 'rxjs';
import type { AnyStateMachine } from 'xstate';
import type { Host } from '../../../actors/host.js';
import type { Tagged } from '../../../actors/journal.js';
import type { Protocol, RoomProtocol } from '../../../worlds/engines/rooms/codec/index.js';
import type { BotSettings } from '../../../worlds/engines/rooms/settings.js';
import type { Controls, ProgramConfig } from '../../../worlds/world.js';
import type { Bot } from '../../world-module.js';
import { nickname } from '../small-talk.js';
import { failsIfStopped, withLastReply } from '../verdicts.js';
import { chat } from './behaviours/chat.js';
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
): Pick<ChatClient<S, M>, 'running' | 'heard$'> & { controls: Controls } {
  const input = {
    goodbye: behaviour.goodbye,
    meanPauseMs: config.settings.pause,
    random: host.random,
  };
  const { running, heard$, turn$, user } = new ChatClient(host, config, protocol, input);
  const leave$ = defer(() => {
    const { ok, text } = withLastReply(host, { ok: user.wasServed, text: 'was never served' });
    return of<Leave>({ type: 'leave', ...(!ok && { failure: text }) });
  });
  running.receive(
    runTasks(host, behaviour, turn$).pipe(
      concatWith(leave$),
      takeWhile(({ type }) => type !== 'leave', true),
    ),
  );
  const progress = (): string =>
    user.wasServed ? `when it had ${user.tally}` : 'before it was served';
  return { running, heard$, controls: failsIfStopped(host, config, progress) };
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
    start: (host, config) =>
      startBot(host, config, protocol, roomBehaviour(host, config, protocol, tasks)).controls,
  };
}
