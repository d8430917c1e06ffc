import type { Host } from '../../actors/host.js';
import { Rooms } from '../engines/rooms/rooms.js';
import { Accounts } from '../engines/rooms/tcp/accounts.js';
import { Hall, ROOMS_EACH, type Guest } from '../engines/rooms/tcp/hall.js';
import { messageOf, type Message } from './codec.js';
import type { Settings } from './settings.js';

type User = Guest<Message>;

const SESSION_IDS = 100_000;
const MAX_SESSIONS = SESSION_IDS / 2;

/** Accounts, invitations and sessions. A session is a room of two, named by its id. */
export class Exchange extends Hall<Message> {
  readonly accounts: Accounts;
  /** For each invited user's name, those who await its answer. */
  readonly invitations = new Rooms<User>({
    maxRooms: Infinity,
    roomSize: 1000,
    roomsEach: ROOMS_EACH,
    lasting: false,
  });
  private lastId = 0;

  constructor(settings: Settings, host: Host) {
    super({ maxRooms: MAX_SESSIONS, roomSize: 2, lasting: false });
    this.accounts = new Accounts(host.secrets, settings);
  }

  online(name: string): User | undefined {
    return this.named(name)[0];
  }

  /** The other user of a session, if `user` is in it. */
  partner(session: string, user: User): User | undefined {
    return this.rooms.has(session, user) ? this.rooms.othersIn(session, user)[0] : undefined;
  }

  /** The id of a new session, or nothing when a limit forbids it. */
  connect(one: User, other: User): string | undefined {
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
  override release(user: User): void {
    const { name } = user;
    for (const session of [...this.rooms.roomsOf(user)]) {
      const partner = this.partner(session, user);
      this.rooms.close(session);
      partner?.tell(messageOf('CLOSE', { session, source: name, target: partner.name }));
    }
    for (const inviter of this.invitations.close(name)) {
      inviter.tell(messageOf('RSP', { status: 'Failed', source: inviter.name, target: name }));
    }
    this.invitations.leaveAll(user);
    super.release(user);
  }
}
