import { Redis } from 'ioredis';
import { reasonOf } from '../../net/sockets/reasons.js';
import { InputError } from '../input-error.js';
import { PoolLost } from '../sweep/pool.js';

/** Redis may be away or silent for this long, which leaves time to end within ten seconds. */
export const AWAY_MS = 8000;
const CONNECT_MS = 5000;
const PING_MS = 500;
const EXPECTED = 'such as redis://127.0.0.1:6379 or redis://:password@host:6379/0';

/** A connection to Redis that notices when Redis is gone or frozen. */
export class RedisClient {
  readonly connection: Redis;
  /** All of the URL that is ever shown, since the rest may hold a password. */
  readonly host: string;
  /** Fails when Redis has been away for too long. */
  readonly lost: Promise<never>;
  private readonly connections: Redis[] = [];
  private reason = 'it does not answer';
  private isWanted = false;
  private watch: NodeJS.Timeout | undefined;
  private lose: (error: PoolLost) => void = () => undefined;

  private constructor(url: URL) {
    this.host = url.host;
    this.connection = this.held(
      new Redis(url.href, {
        lazyConnect: true,
        connectTimeout: CONNECT_MS,
        disconnectTimeout: 100,
        maxRetriesPerRequest: null,
        retryStrategy: () => (this.isWanted ? PING_MS : null),
      }),
    );
    this.lost = new Promise((_, reject) => (this.lose = reject));
    // It may fail while nobody is waiting for it.
    this.lost.catch(() => undefined);
  }

  /** `written` is a URL, or `env:NAME` for a variable that holds one. */
  static async open(written: string): Promise<RedisClient> {
    const client = new RedisClient(urlOf(written));
    await client.connect();
    return client;
  }

  /** Another connection, for a command that blocks. */
  duplicate(): Redis {
    return this.held(this.connection.duplicate());
  }

  /** Waits for something that needs Redis, but not for a Redis that is lost. */
  unlessLost<T>(work: Promise<T>): Promise<T> {
    return Promise.race([work, this.lost]);
  }

  close(): void {
    this.isWanted = false;
    clearInterval(this.watch);
    for (const connection of this.connections) connection.disconnect();
  }

  private held(connection: Redis): Redis {
    this.connections.push(connection.on('error', (error) => (this.reason = plainly(error))));
    return connection;
  }

  private async connect(): Promise<void> {
    const { connection, host } = this;
    const silence = setTimeout(() => connection.disconnect(), CONNECT_MS);
    try {
      await connection.connect();
      // ioredis carries on in database 0 when the one that was asked for is refused.
      const { db = 0 } = connection.options;
      if (db !== 0) await connection.select(db);
    } catch {
      this.close();
      throw new InputError(`cannot reach Redis at ${host}: ${this.reason}`);
    } finally {
      clearTimeout(silence);
    }
    this.isWanted = true;
    this.keepWatch();
  }

  /** It counts ticks and not time, so that a pause of this process is not taken for one of Redis. */
  private keepWatch(): void {
    let unanswered = 0;
    const answered = (): void => {
      [unanswered, this.reason] = [0, 'it does not answer'];
    };
    this.watch = setInterval(() => {
      if (++unanswered * PING_MS < AWAY_MS)
        return void this.connection.ping().then(answered, () => undefined);
      this.lose(new PoolLost(`lost Redis at ${this.host}: ${this.reason}`));
      this.close();
    }, PING_MS);
  }
}

function urlOf(written: string): URL {
  const variable = /^env:(.*)$/.exec(written)?.[1];
  const text = variable === undefined ? written : process.env[variable];
  if (variable !== undefined && !text)
    throw new InputError(`--queue names the variable ${variable}, which is not set`);
  const url = text && URL.canParse(text) ? new URL(text) : undefined;
  if (!url?.hostname || !/^rediss?:$/.test(url.protocol))
    throw new InputError(`--queue takes a URL, ${EXPECTED}, or env:NAME`);
  if (!/^(\/\d{0,9})?$/.test(url.pathname) || !/^\d*$/.test(url.searchParams.get('db') ?? ''))
    throw new InputError(`the database in --queue must be a number, ${EXPECTED}`);
  try {
    decodeURIComponent(`${url.username}:${url.password}`);
  } catch {
    throw new InputError('a % in the password of --queue must be written as %25');
  }
  return url;
}

const REPLIES: readonly [RegExp, string][] = [
  [/^NOAUTH/, 'it needs a password'],
  [/^WRONGPASS/, 'the password or the user is wrong'],
  [/DB index is out of range/, 'it has no such database'],
  [/^OOM|^EXECABORT/, 'it is out of memory'],
  [/^Protocol error/, 'what answers there is not Redis'],
];

export function plainly(error: unknown): string {
  const reason = reasonOf(error);
  return REPLIES.find(([pattern]) => pattern.test(reason))?.[1] ?? reason.replace(/\s+/g, ' ');
}
