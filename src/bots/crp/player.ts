import { isPassword, isUserId, type Message } from '../../worlds/crp/codec/index.js';
import { protocol } from '../../worlds/crp/codec/protocol.js';
import type { Settings } from '../../worlds/crp/settings.js';
import { isCommand, type Answer, type Commands } from '../../worlds/engines/console/commands.js';
import { splitText, tooLong } from '../../worlds/engines/console/text.js';
import { Secret } from '../../worlds/settings.js';
import { namesakes, renamed } from '../engines/namesakes.js';
import { PersonClient } from '../engines/rooms/client/person.js';
import type { Player } from '../world-module.js';
import { signIn } from './behaviours/index.js';
import { requestsOf, sessionWith, userIdOf } from './client.js';

const MAX_ID_LENGTH = 10;
/** Half of the longest message. */
const MAX_TEXT_BYTES = 16 * 1024;
const ID_RULE = 'a user id is a letter and then 4 to 9 letters or digits';
const PASSWORD_RULE = 'a password is 6 to 13 Latin letters or digits';

/** Gets a person into an account: it makes one if the id is free, with a password that they choose. */
class Login {
  isAsking = false;
  id: string;
  requests: ReturnType<typeof requestsOf>;
  private wanted: string;
  /** Whether an id whose account has another password is left to its owner, for a numbered one. */
  private mayGiveWay: boolean;

  constructor(private readonly person: PersonClient<Settings, Message>) {
    const { host, config } = person;
    const { settings, hasDefaultName = false } = config;
    this.wanted = settings.name ?? host.name;
    this.id = userIdOf({ name: host.name, settings });
    this.requests = requestsOf(this.id, '');
    this.mayGiveWay = hasDefaultName && settings.name === undefined;
    if (!isUserId(this.id)) this.ask(`${ID_RULE}: choose another with /name ID`);
    else if (settings.password) this.ask(this.take(settings.password.reveal()));
    else this.ask('Type your password. If you are new here, it becomes that of your account.');
  }

  rename(id: string): Answer {
    if (!this.isAsking) return 'you are signed in already';
    if (!isUserId(id)) return ID_RULE;
    [this.id, this.wanted, this.mayGiveWay] = [id, id, false];
  }

  take(password: string): string | undefined {
    if (!isUserId(this.id)) return `${ID_RULE}: choose another with /name ID`;
    if (!isPassword(password)) return PASSWORD_RULE;
    this.isAsking = false;
    const ids = this.mayGiveWay ? namesakes(this.id, MAX_ID_LENGTH) : [this.id];
    return void this.tryIds(ids, new Secret(password));
  }

  private ask(why: string | undefined): void {
    if (why === undefined) return;
    this.isAsking = true;
    this.person.screen.write(why);
  }

  private tryIds([id, ...others]: readonly string[], password: Secret): void {
    const { person } = this;
    if (id === undefined)
      return this.ask(`That is not the password of ${this.id}. Try again, or take another /name.`);
    const requests = (this.requests = requestsOf(id, password.reveal()));
    person.open({
      behaviour: {
        tasks: [signIn],
        input: { requests },
        goodbye: () => (person.user.name ? [requests.account('QUIT')] : []),
      },
      failsOn: (event) => event.type === 'refused' && /^SIGN .*: Failed$/.test(event.text),
      entered: ({ name }) => {
        // So far the screen holds only the questions, which are now answered.
        if (name) person.screen.clear();
        if (id !== this.id) person.screen.write(`${this.id} has an account with another password`);
        if (id !== this.wanted) person.screen.write(renamed(this.wanted, id));
        return name !== '';
      },
      failed: () => this.tryIds(others, password),
    });
  }
}

function commandsOf(person: PersonClient<Settings, Message>, login: Login): Commands {
  const { host, config, screen } = person;
  let inviter = '';
  host.subscribe(person.event$, (event) => {
    if (event.type === 'named') {
      // The protocol has no list of users, but in a local game they are known.
      const bots = config.roster.filter(({ bot, name }) => bot && name !== host.name);
      screen.write(`/invite ${bots.slice(0, 10).map(userIdOf).join(' or ') || 'USER'}`, 'info');
    }
    if (event.type === 'joined') screen.write(`${event.room} is with ${event.partner}`, 'info');
    if (event.type !== 'told' || event.room !== undefined) return;
    inviter = event.from;
    screen.write(`${inviter} invites you: /accept or /refuse`, 'info');
  });
  const respond =
    (status: 'Accepted' | 'Refused') =>
    (user = inviter): Answer =>
      user ? person.send(login.requests.respond(user, status)) : 'nobody has invited you';
  const within = (type: 'TXT' | 'CLOSE', texts: readonly string[]): Answer =>
    person.inRoom((session) => {
      const partner = person.user.partners.get(session);
      return person.sendEach(
        texts.map((text) => login.requests.within(session, partner, type, text)),
      );
    }, 'you are in no session: /invite somebody');
  return {
    'say TEXT': (text) => within('TXT', splitText(text, MAX_TEXT_BYTES)),
    'invite USER [TEXT]': (user, reason = '') => {
      if (!isUserId(user)) return ID_RULE;
      return tooLong(reason, MAX_TEXT_BYTES) ?? person.send(login.requests.invite(user, reason));
    },
    'accept [USER]': respond('Accepted'),
    'refuse [USER]': respond('Refused'),
    'with USER': (user) => {
      const session = sessionWith(person.user, user);
      return session ? person.choose(session) : `you have no session with ${user}`;
    },
    close: () => within('CLOSE', ['']),
    'name ID': (id) => login.rename(id),
  };
}

export const player: Player<Settings> = {
  scenario: 'crp-lounge',
  start(host, config) {
    const person = new PersonClient(host, config, protocol);
    const login = new Login(person);
    const controls = person.controls(commandsOf(person, login));
    return {
      ...controls,
      secretAsked: () => (login.isAsking ? `Password for ${login.id}` : undefined),
      command: (line) =>
        login.isAsking && !isCommand(line) ? login.take(line.trim()) : controls.command(line),
    };
  },
};
