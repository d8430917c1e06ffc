import { concat, map, merge, Subject, takeUntil, tap, type Observable } from 'rxjs';
import type { Host } from '../../../../actors/host.js';
import type { Tagged } from '../../../../actors/journal.js';
import {
  chatConsole,
  isQuit,
  type Answer,
  type Commands,
} from '../../../../worlds/engines/console/commands.js';
import { remember } from '../../../../worlds/engines/recent.js';
import type { Protocol } from '../../../../worlds/engines/rooms/codec/index.js';
import type { ChatEvent } from '../../../../worlds/engines/rooms/notes.js';
import type { Controls, ProgramConfig } from '../../../../worlds/world.js';
import { ChatScreen } from '../../chat-screen.js';
import { runTasks, type Behaviour } from '../behaviours/index.js';
import { ChatClient } from './index.js';
import { batchOf, MAX_QUEUED, type Batch, type Leave } from './machine.js';
import { UserModel } from './user.js';

const TURN_MS = 100;
const TURNS_A_POLL = 3;
const TOO_MUCH = 'not sent: too much is waiting to be sent';

/** One try at getting in, on a connection of its own: most protocols fix a name for a connection. */
export interface Opening {
  readonly behaviour: Behaviour;
  /** Whether this means that the try has failed, as when the name is taken. */
  failsOn(event: ChatEvent, user: UserModel): boolean;
  /** Its tasks are done. It says whether they succeeded, for then their refusals are of no interest. */
  entered(user: UserModel): boolean;
  /** Once the connection of a failed try has ended. */
  failed(): void;
}

/** A person's client and screen. After its opening it stays until the person quits. */
export class PersonClient<S extends object, M extends Tagged> {
  readonly screen: ChatScreen;
  readonly heard$ = new Subject<M>();
  readonly event$ = new Subject<ChatEvent>();
  /** Each is asked once whether an event is to be left off the screen. */
  readonly filters: ((event: ChatEvent) => boolean)[] = [];
  private client: ChatClient<S, M> | undefined;
  private readonly typed$ = new Subject<Batch | Leave>();
  /** During an opening, the lines that wait for its end. */
  private readonly held: (() => void)[] = [];
  private isIn = false;
  private hasQuit = false;
  private chosen = '';

  constructor(
    readonly host: Host,
    readonly config: ProgramConfig<S>,
    private readonly protocol: Protocol<S, M>,
  ) {
    this.screen = new ChatScreen(host.clock);
  }

  get user(): UserModel {
    return this.client?.user ?? new UserModel();
  }

  /** The room in which the person speaks: the one entered or chosen last. */
  private get room(): string | undefined {
    const { user } = this;
    return user.partners.has(this.chosen) ? this.chosen : user.rooms.at(-1);
  }

  /** Connects. Once the person is in, `poll` is sent over and over, for each room in turn. */
  open(opening: Opening, poll?: (room: string) => M): void {
    const { host, config, protocol } = this;
    const { behaviour } = opening;
    const leave$ = new Subject<Leave>();
    // A try that fails leaves nothing on the screen.
    const early: ChatEvent[] = [];
    let hasFailed = false;
    const input = { goodbye: behaviour.goodbye, meanPauseMs: TURN_MS, random: host.random };
    const client = new ChatClient(host, config, protocol, input, (verdict, { type }) => {
      const isTurnedAway = type === 'disconnected' && !this.isIn;
      hasFailed ||= isTurnedAway && opening.failsOn({ type: 'gone', lost: true }, client.user);
      leave$.next({ type: 'leave' });
      if (hasFailed && !this.hasQuit) {
        this.client = undefined;
        return opening.failed();
      }
      for (const event of early.splice(0)) this.show(event);
      host.finish(verdict);
    });
    this.client = client;
    const task$ = runTasks(host, behaviour, client.turn$).pipe(
      tap({ complete: () => this.enter(opening, early) }),
    );
    const routine$ = concat(task$, polls(client, poll)).pipe(takeUntil(leave$));
    client.running.receive(merge(routine$, leave$, this.typed$));
    host.subscribe(client.heard$, (message) => this.heard$.next(message));
    host.subscribe(client.event$, (event) => {
      if (this.isIn) return this.show(event);
      if (hasFailed) return;
      hasFailed = opening.failsOn(event, client.user);
      if (hasFailed) leave$.next({ type: 'leave' });
      else if (event.type !== 'listed') remember(early, event, MAX_QUEUED);
    });
  }

  choose(room: string): void {
    this.chosen = room;
  }

  /** Requests that leave together, and of which only the last may have an answer. */
  send(requests: M | readonly M[]): Answer {
    return this.queue([batchOf(requests)]);
  }

  /** Requests that leave one after another, all or none. */
  sendEach(requests: readonly M[]): Answer {
    return this.queue(requests.map((request) => batchOf(request)));
  }

  queue(batches: readonly Batch[]): Answer {
    const queue = this.client?.running.snapshot.context.queue;
    if (!queue) return 'you are not signed in';
    if (queue.length + batches.length > MAX_QUEUED) return TOO_MUCH;
    for (const batch of batches) this.typed$.next(batch);
  }

  inRoom(act: (room: string) => Answer, otherwise = 'you are in no room: /join one'): Answer {
    const { room } = this;
    return room === undefined ? otherwise : act(room);
  }

  /** A line that is typed during an opening is obeyed after it. */
  controls(commands: Commands): Controls & ReturnType<typeof chatConsole> {
    const lines = chatConsole({ ...commands, quit: () => this.quit() });
    const obey = (line: string): void => {
      const answer = lines.command(line);
      if (answer) this.screen.write(answer, 'warn');
    };
    return {
      ...lines,
      command: (line) => {
        if (this.isIn || !this.client || isQuit(line)) return lines.command(line);
        if (this.held.length >= MAX_QUEUED) return TOO_MUCH;
        return void this.held.push(() => obey(line));
      },
      scene: () =>
        this.screen.scene(
          `${this.user.name || 'Not signed in'}${this.room ? ` in ${this.room}` : ''}`,
        ),
      shutDown: () => this.quit(),
    };
  }

  private enter(opening: Opening, early: ChatEvent[]): void {
    const hasSucceeded = opening.entered(this.user);
    this.isIn = true;
    for (const event of early.splice(0))
      if (event.type !== 'refused' || !hasSucceeded) this.show(event);
    for (const obey of this.held.splice(0)) obey();
  }

  private show(event: ChatEvent): void {
    if (event.type === 'joined') this.choose(event.room);
    if (!this.filters.some((hides) => hides(event))) this.screen.post(event);
    this.event$.next(event);
  }

  private quit(): void {
    this.hasQuit = true;
    if (this.client) this.typed$.next({ type: 'leave' });
    else this.host.finish({ ok: true, text: 'left' });
  }
}

function polls<S extends object, M extends Tagged>(
  { turn$ }: ChatClient<S, M>,
  poll?: (room: string) => M,
): Observable<Batch> {
  return turn$.pipe(
    map(({ user: { rooms } }, turn) =>
      turn % TURNS_A_POLL === 0 ? rooms[(turn / TURNS_A_POLL) % rooms.length] : undefined,
    ),
    map((room) => batchOf(poll && room !== undefined ? poll(room) : [])),
  );
}
