import { ByteQueue } from '../../actors/framing.js';
import type { Address, Connection, DatagramSocket, Network } from '../../actors/network.js';
import { quoted } from '../../actors/printable.js';

/** The bytes before a difference that are shown with it. */
const CONTEXT_BYTES = 24;

/** One recorded client. It keeps only the replies that one side has given and the other not yet. */
export class RecordedClient {
  private connection: Connection | undefined;
  private socket: DatagramSocket | undefined;
  private readonly recorded = new ByteQueue();
  private readonly replayed = new ByteQueue();
  private agreed: Buffer = Buffer.alloc(0);
  private closed = false;
  private differs = false;

  constructor(
    net: Network,
    private readonly server: Address,
    isDatagram: boolean,
    private readonly onDifference: (recorded: string, replayed: string) => void,
  ) {
    const closed = (): unknown => (this.closed = true);
    const next = (bytes: Buffer): void => this.compare(this.replayed, bytes);
    if (isDatagram) {
      net.bind({ host: '', port: 0 }).subscribe((socket) => {
        this.socket = socket;
        socket.datagram$.subscribe(({ bytes }) => next(bytes));
      });
    } else {
      const opened = (connection: Connection): void => {
        this.connection = connection;
        connection.data$.subscribe({ next, error: closed, complete: closed });
      };
      net.connect(server).subscribe({ next: opened, error: closed });
    }
  }

  send(bytes: Buffer): void {
    this.connection?.write(bytes);
    this.socket?.send(bytes, this.server);
  }

  expect(bytes: Buffer): void {
    this.compare(this.recorded, bytes);
  }

  hangUp(reset: boolean): void {
    this.connection?.[reset ? 'reset' : 'end']();
  }

  /**
   * Makes the last comparison. Extra replies from our server are a difference only if the recorded
   * one closed, and so had no more to say.
   */
  settle(serverClosed: boolean): void {
    const [recorded, replayed] = [this.recorded.held, this.replayed.held];
    if (recorded.length > 0) this.differ(quoted(recorded), this.closed ? 'a close' : 'nothing');
    else if (serverClosed && replayed.length > 0) this.differ('a close', quoted(replayed));
    else if (serverClosed && !this.closed) this.differ('a close', 'nothing');
  }

  private compare(side: ByteQueue, bytes: Buffer): void {
    if (this.differs) return;
    side.push(bytes);
    const [recorded, replayed] = [this.recorded.held, this.replayed.held];
    const length = Math.min(recorded.length, replayed.length);
    const at = recorded.subarray(0, length).findIndex((byte, index) => byte !== replayed[index]);
    if (at >= 0) {
      const from = Math.max(0, this.agreed.length + at - CONTEXT_BYTES);
      const around = (held: Buffer): string =>
        quoted(Buffer.concat([this.agreed, held]).subarray(from));
      return this.differ(around(recorded), around(replayed));
    }
    this.recorded.take(length);
    const newest = this.replayed.take(length).subarray(-CONTEXT_BYTES);
    this.agreed = Buffer.concat([this.agreed, newest]).subarray(-CONTEXT_BYTES);
  }

  private differ(recorded: string, replayed: string): void {
    if (!this.differs) this.onDifference(recorded, replayed);
    this.differs = true;
  }
}
