// A PSI server on plain `node:net`, which knows nothing of the lab. From this folder:
//   botworlds sweep psi --server './server.mjs {port}' --net hostile
//   botworlds sweep psi --server './server.mjs {port} --buggy' --net hostile
import { createServer } from 'node:net';

const BUGGY = process.argv.includes('--buggy');
const END = '\x07\b';
const SERVER_KEYS = [23019, 32037, 18789, 16443, 18189];
const CLIENT_KEYS = [32037, 29295, 13603, 29533, 21952];
/** North, east, south and west: one further is a turn to the right. */
const STEPS = [
  [0, 1],
  [1, 0],
  [0, -1],
  [-1, 0],
];

/** Ends a session, with this last message if there is one. */
class Refusal extends Error {}

class Session {
  held = '';
  wake = () => {};

  constructor(socket) {
    this.socket = socket;
    socket.on('data', (chunk) => this.take(chunk.toString('latin1')));
    socket.on('error', ({ message }) => console.log(`lost a robot: ${message}`));
  }

  take(text) {
    // The bug: it forgets the start of a message when the rest comes in another read.
    this.held = BUGGY ? text : this.held + text;
    this.wake();
  }

  send(text) {
    if (this.socket.writable) this.socket.write(text + END);
  }

  /** The next message, of at most `limit` characters unless it is about power. */
  async read(limit, deadline) {
    for (;;) {
      const end = this.held.indexOf(END);
      const text = end < 0 ? this.held.replace(/\x07$/, '') : this.held.slice(0, end);
      const isPower = ['RECHARGING', 'FULL POWER'].some((word) =>
        end < 0 ? `${word}\x07`.startsWith(this.held) : word === text,
      );
      if (text.length > limit && !isPower) throw new Refusal('301 SYNTAX ERROR');
      if (end >= 0) {
        this.held = this.held.slice(end + END.length);
        return text;
      }
      let timer;
      await new Promise((resolve, reject) => {
        this.wake = resolve;
        timer = setTimeout(reject, deadline ? deadline - Date.now() : 1000, new Refusal());
      }).finally(() => clearTimeout(timer));
    }
  }

  /** Sends a message, and waits for the answer through any recharging. */
  async ask(question, limit) {
    if (question) this.send(question);
    let text;
    while ((text = await this.read(limit)) === 'RECHARGING') {
      if ((await this.read(10, Date.now() + 5000)) !== 'FULL POWER')
        throw new Refusal('302 LOGIC ERROR');
    }
    if (text === 'FULL POWER') throw new Refusal('302 LOGIC ERROR');
    return text;
  }

  async askFor(pattern, question, limit) {
    const match = pattern.exec(await this.ask(question, limit));
    if (!match) throw new Refusal('301 SYNTAX ERROR');
    return match.slice(1).map(Number);
  }

  async logIn() {
    const name = await this.ask(undefined, 18);
    const [id] = await this.askFor(/^(-?\d+)$/, '107 KEY REQUEST', 3);
    if (!(id in SERVER_KEYS)) throw new Refusal('303 KEY OUT OF RANGE');
    const hash = 1000 * Buffer.from(name, 'latin1').reduce((sum, byte) => sum + byte, 0);
    const [code] = await this.askFor(/^(-?\d+)$/, String((hash + SERVER_KEYS[id]) % 65536), 5);
    if (code !== (hash + CLIENT_KEYS[id]) % 65536) throw new Refusal('300 LOGIN FAILED');
    this.send('200 OK');
  }

  async steerHome() {
    const command = (text) => this.askFor(/^OK (-?\d+) (-?\d+)$/, text, 10);
    const distance = ([x, y]) => Math.hypot(x, y);
    const obstacles = new Set();
    let at = await command('103 TURN LEFT');
    let heading = -1;
    let last;
    while (distance(at) > 0) {
      const ahead = (way) => [at[0] + STEPS[way][0], at[1] + STEPS[way][1]];
      if (heading >= 0) {
        const [way] = [0, 1, 3, 2]
          .map((turns) => (heading + turns) % 4)
          .filter((each) => !obstacles.has(String(ahead(each))) && String(ahead(each)) !== last)
          .sort((a, b) => distance(ahead(a)) - distance(ahead(b)));
        for (; heading !== way; heading = (heading + 1) % 4) await command('104 TURN RIGHT');
      }
      const to = await command('102 MOVE');
      if (String(to) !== String(at)) {
        heading = STEPS.findIndex((_, way) => String(ahead(way)) === String(to));
        [last, at] = [String(at), to];
      } else if (heading >= 0) obstacles.add(String(ahead(heading)));
      else await command('104 TURN RIGHT');
    }
  }
}

createServer(async (socket) => {
  const session = new Session(socket);
  try {
    await session.logIn();
    await session.steerHome();
    console.log(`picked up "${await session.ask('105 GET MESSAGE', 98)}"`);
    session.send('106 LOGOUT');
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    if (error.message) session.send(error.message);
  }
  socket.end();
}).listen(Number(process.argv[2] ?? 3999), 'localhost');
