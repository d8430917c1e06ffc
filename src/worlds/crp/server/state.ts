import type { Host } from '../../../actors/host.js';
import { Rooms } from '../../engines/rooms/rooms.js';
import { Accounts, AccountServerState } from '../../engines/rooms/server/accounts.js';
import type { ClientId } from '../../engines/rooms/server/state.js';
import { ROOMS_EACH } from '../../engines/rooms/settings.js';
import { messageOf, type Message } from '../codec/index.js';
import type { Settings } from '../settings.js';

const SESSION_IDS = 100_000;
const MAX_SESSIONS = SESSION_IDS / 2;
/** So that nobody uses up the sessions of a user who accepts every invitation. */
const SESSIONS_A_PAIR = 10;

/** Accounts, invitations and sessions. A session is a room of two, named by its id. */
export class CrpServerState extends AccountServerState<Message> {
  /** For each invited user's name, those who await its answer. */
  readonly invitations = new Rooms<ClientId>({
    maxRooms: Infinity,
    roomSize: 1000,
    roomsEach: ROOMS_EACH,
    lasting: false,
  });
  private lastId = 0;

  constructor(settings: Settings, host: Host) {
    const rules = { maxRooms: MAX_SESSIONS, roomSize: 2, lasting: false };
    super(rules, host, new Accounts(host, settings, 'crp'));
  }

  online(name: string): ClientId | undefined {
    return this.named(name)[0];
  }

  /** The name of the other user of a session, if `user` is in it. */
  partner(session: string, user: ClientId): string | undefined {
    const [other] = this.rooms.othersIn(session, user);
    return other && this.rooms.has(session, user) ? this.nameOf(other) : undefined;
  }

  /** The id of a new session, or nothing when a limit forbids it. */
  connect(one: ClientId, other: ClientId): string | undefined {
    const shared = [...this.rooms.roomsOf(one)].filter((each) => this.rooms.has(each, other));
    if (shared.length >= SESSIONS_A_PAIR) return undefined;
    let session: string;
    do {
      this.lastId = (this.lastId + 1) % SESSION_IDS;
      session = `S${String(this.lastId).padStart(5, '0')}`;
    } while (this.rooms.exists(session));
    if (this.rooms.join(session, one) && this.rooms.join(session, other)) return session;
    this.rooms.close(session);
    return undefined;
  }

  /** Closes the user's sessions, and fails the invitations that it had not answered. */
  override release(user: ClientId): void {
    const name = this.nameOf(user);
    for (const session of [...this.rooms.roomsOf(user)]) {
      const target = this.partner(session, user);
      this.broadcast(session, user, messageOf('CLOSE', { session, source: name, target }));
      this.rooms.close(session);
    }
    for (const inviter of this.invitations.close(name)) {
      const source = this.nameOf(inviter);
      this.tell([inviter], messageOf('RSP', { status: 'Failed', source, target: name }));
    }
    this.invitations.leaveAll(user);
    super.release(user);
  }
}
