import { expect } from 'vitest';
import { worldModule } from '../../../src/bots/irc/index.js';
import { sleep } from '../../../src/worlds/checking/script.js';
import { Secret } from '../../../src/worlds/settings.js';
import { converse } from '../../support/runs.js';

const SETTINGS = {
  name: 's.t',
  floodPenalty: 0,
  operators: new Secret('root:opensesame'),
  linkPassword: new Secret('bridge'),
};

/** A connection to the server under test, whose answers come as whole lines. */
class ScriptedPeer {
  constructor(connection) {
    this.connection = connection;
  }

  /** Sends the lines, and returns all that has come since the last call. The test's address is `h`. */
  *say(...lines) {
    if (lines.length > 0) this.connection.send(lines.map((line) => `${line}\r\n`).join(''));
    yield* sleep(20);
    const bytes = yield* this.connection.tryRead((held) => held.length, 0);
    const text = bytes?.toString('latin1').replaceAll(this.connection.socket.local.host, 'h') ?? '';
    return text.split('\r\n').slice(0, -1);
  }

  /** `sent` gets exactly these answers. A numeric's server and target are left out of them. */
  *gets(sent, ...answers) {
    const lines = yield* this.say(...[sent].flat());
    expect(lines.map((line) => line.replace(/^:s\.t (\d{3}) \S+/, '$1'))).toEqual(answers);
  }

  *hears(...lines) {
    yield* this.gets([], ...lines);
  }
}

/** Runs a script against one server in virtual time. */
export function dialogue(script, settings = {}) {
  return () =>
    converse(
      worldModule,
      function* (context) {
        const peers = [];
        function* connect() {
          peers.push(new ScriptedPeer(yield* context.connect()));
          return peers.at(-1);
        }
        /** Each newcomer leaves everybody with nothing unread. */
        function* arrive(lines) {
          const peer = yield* connect();
          yield* peer.say(...lines);
          for (const each of peers) yield* each.say();
          return peer;
        }
        const user = (nick, ...lines) =>
          arrive([`NICK ${nick}`, `USER u 0 * :Real ${nick}`, ...lines]);
        const server = (name, ...lines) =>
          arrive(['PASS bridge', `SERVER ${name} 1 :Far`, ...lines]);
        yield* script({ connect, user, server, context });
      },
      { ...SETTINGS, ...settings },
    );
}
