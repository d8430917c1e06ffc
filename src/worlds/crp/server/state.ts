import type { Host } from '../../../actors/host.js';
import { Rooms } from '../../engines/rooms/rooms.js';
import { Accounts } from '../../engines/rooms/server/accounts.js';
import { ServerState, type ClientRecord } from '../../engines/rooms/server/state.js';
import { ROOMS_EACH } from '../../engines/rooms/settings.js';
import { messageOf, type Message } from '../codec/index.js';
import type { Settings } from '../settings.js';

type CrpClient = ClientRecord<Message>;

const SESSION_IDS = 100_000;
const MAX_SESSIONS = SESSION_IDS / 2;

/** Accounts, invitations and sessions. A session is a room of two, named by its id. */
export class CrpState extends ServerState<Message> {
  readonly accounts: Accounts;
  /** For each invited user's name, those who await its answer. */
  readonly invitations = new Rooms<CrpClient>({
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

  online(name: string): CrpClient | undefined {
    return this.named(name)[0];
  }

  /** The other user of a session, if `user` is in it. */
  partner(session: string, user: CrpClient): CrpClient | undefined {
    return this.rooms.has(session, user) ? this.rooms.othersIn(session, user)[0] : undefined;
  }

  /** The id of a new session, or nothing when a limit forbids it. */
  connect(one: CrpClient, other: CrpClient): string | undefined {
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
  override release(user: CrpClient): void {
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
