import {
  peek,
  type Answer,
  type ClientModel,
  type Duty,
} from '../../engines/rooms/invariants/client-model.js';
import { ServerModel } from '../../engines/rooms/invariants/server-model.js';
import type { ChatMessage } from '../../engines/rooms/notes.js';
import type { Settings } from '../settings.js';
import { errorFor, isError, type ErrorName } from './errors.js';
import { KeysModel } from './keys-model.js';
import { MAX_LINE, pieceIn, type Line } from './reader.js';

type Client = ClientModel<string>;

const MAX_NICK = 10;
const MAX_ROOM = 255;

const exactly = (text: string): Answer<string> => ({ what: text, fits: (line) => line === text });
const namesAfter = (heading: string) => (line: string) =>
  `${line} `.startsWith(heading)
    ? line.slice(heading.length).split(/[ ,]+/).filter(Boolean)
    : undefined;

/** Sections 3 and 4 of the spec. */
export class TextModel extends ServerModel<Settings, Line, string> {
  private readonly keys = new KeysModel();
  /** The spec gives a whisper no form on its way to the recipient, so it is known by its text. */
  private readonly whispers = new WeakMap<Client, ChatMessage[]>();

  *serve(client: Client, request: Line): Duty<string> {
    const {
      whole,
      command,
      params: [name = ''],
    } = request;
    if (whole === '' || command === 'CLEAR') return yield* this.rejects(client);
    if (whole.length > MAX_LINE)
      return yield* this.rejects(client, this.error(request, 'LINETOOLONG'));
    if (command === '') return yield* this.refuses(this.error(request, 'UNKNOWNCOMMAND'));
    if (command === 'QUIT') return yield* this.quit(client);
    if (command !== 'NICK' && !client.name)
      return yield* this.rejects(client, this.error(request, 'NOTREGISTERED'));
    const errors = this.errorsOf(client, request);
    if (errors[0] === 'NICKNAMEINUSE') this.saw('a nick is in use');
    if (errors.length > 0) return void (yield this.error(request, ...errors));
    if (command === 'NICK') return yield* this.takeNick(client, name);
    if (command === 'JOIN') return yield* this.join(client, request);
    if (command === 'LEAVE') return this.leave(client, name);
    if (command === 'LIST')
      return yield* this.lists(name ? [name] : this.rooms.names, namesAfter('Available rooms: '));
    if (command === 'USERS') return yield* this.listUsers(name);
    if (command === 'KEYGEN') return yield* this.makeKeys(client, request);
    if (command === 'DECRYPT') return yield* this.decrypt(request);
    if (command === 'SECURE') return yield* this.sendSecret(client, request);
    yield* this.passOn(client, request);
  }

  deliveryIn(line: string, to: Client): ChatMessage | undefined {
    const [, where, from = '', text = ''] = /^(#[^ ]+|WHISPER) +([^ ]+) +:([^]*)$/.exec(line) ?? [];
    if (where) return { from, room: where === 'WHISPER' ? undefined : where, text };
    if (line.startsWith('FILE ')) return { from: line.split(' ')[1] ?? '', text: line };
    const isMeant = (whisper: ChatMessage): boolean =>
      line.includes(whisper.text) && this.deliveries.expects(to.link, whisper);
    return this.whispers.get(to)?.find(isMeant);
  }

  override inspect({ link }: Client, line: string): boolean {
    if (line.length > MAX_LINE)
      this.violate('line-length', `${link} got ${line.length} characters`);
    return false;
  }

  override depart(client: Client): void {
    for (const room of this.rooms.roomsOf(client)) this.leave(client, room);
    super.depart(client);
  }

  protected isError(line: string): boolean {
    return isError(line);
  }

  private error(request: Line, ...names: ErrorName[]): Answer<string> {
    return errorFor(request, names, this.keepsToPage);
  }

  /** The errors that the spec has for a request, in the page's order. */
  private errorsOf(client: Client, { command, params, text }: Line): ErrorName[] {
    const [name = ''] = params;
    const when = (applies: boolean, error: ErrorName): ErrorName[] => (applies ? [error] : []);
    const needs = (count: number) => when(params.length < count, 'NEEDMOREPARAMS');
    const noRoom = when(name !== '' && !this.rooms.exists(name), 'NOSUCHROOM');
    const noUser = when(this.named(name).length === 0, 'NOSUCHUSER');
    const noText = when(text === '', 'NOTEXTTOSEND');
    const isOutside = !this.rooms.has(name, client);
    const toSelf = when(name === client.name, 'CANNOTSENDTOUSER');
    switch (command) {
      case 'NICK':
        return [
          ...when(name === '', 'NONICKNAMEGIVEN'),
          ...when(name.length > MAX_NICK, 'EXCEEDNICKMAXLENGTH'),
          ...when(/[^A-Za-z0-9]/.test(name) || text !== '', 'ERRONEUSNICKNAME'),
          ...when(this.named(name).length > 0, 'NICKNAMEINUSE'),
        ];
      case 'JOIN':
        return [
          ...needs(1),
          ...when(name.length > MAX_ROOM, 'EXCEEDROOMMAXLENGTH'),
          ...when(!/^#[A-Za-z0-9]+$/.test(name), 'NOSUCHROOM'),
        ];
      case 'LEAVE':
        return [...needs(1), ...noRoom, ...when(isOutside, 'NOTINROOM')];
      case 'LIST':
        return noRoom;
      case 'USERS':
        return [...needs(1), ...noRoom];
      case 'SEND':
        return [...needs(1), ...noText, ...noRoom, ...when(isOutside, 'CANNOTSENDTOROOM')];
      case 'WHISPER':
        return [...needs(1), ...noText, ...noUser];
      case 'SECURE':
        return [...needs(2), ...noText, ...noUser];
      case 'FILE':
        return [...needs(1), ...noUser, ...(text ? [] : [...toSelf, 'NOTHINGTOSEND' as const])];
      case 'DECRYPT':
        return [...needs(1), ...when(text === '', 'NOTEXTTODECRYPT')];
      default:
        return [];
    }
  }

  /** Section 6 draws CONNECTED and TERMINATED, but does not say that they are lines. */
  private *confirm(client: Client, word: string): Duty<string> {
    if (this.keepsToPage) yield exactly(word);
    else client.allow((line) => line.includes(word));
  }

  private *takeNick(client: Client, nick: string): Duty<string> {
    this.rename(client, nick);
    yield* this.confirm(client, 'CONNECTED');
  }

  private *quit(client: Client): Duty<string> {
    yield* this.confirm(client, 'TERMINATED');
    this.dismiss(client);
  }

  private *join(client: Client, request: Line): Duty<string> {
    const { rooms, settings } = this;
    const [room = ''] = request.params;
    const refusal = this.error(request, 'ROOMISFULL');
    const isRefused = this.isFull(room, client, settings.roomSize)
      ? yield* this.declines(refusal)
      : !rooms.exists(room) && (yield* this.exceeds(this.roomLimit, client, refusal));
    if (isRefused) return this.saw('a room is full');
    this.enter(client, room);
    yield* this.lists(this.namesIn(room), (line) =>
      line.includes(':') ? undefined : namesAfter(`${room} `)(line),
    );
  }

  private leave(client: Client, room: string): void {
    this.exit(client, room);
    if (this.rooms.countIn(room) > 0) return;
    this.rooms.remove(room);
    this.saw('a room goes with its last member');
  }

  /** RPL_USERS has no form, so in another than the page's only known nicks count. */
  private listUsers(room: string): Duty<string> {
    const inPageForm = namesAfter(`Users in ${room}: `);
    const inAnyForm = (line: string): string[] | undefined => {
      if (isError(line) || /^[^ ]+ [^ ]+ :/.test(line)) return undefined;
      const words = line.replace(room, '').split(/[^A-Za-z0-9]+/);
      return words.filter((word) => this.named(word).length > 0);
    };
    return this.lists(
      this.namesIn(room),
      (line) => inPageForm(line) ?? (this.keepsToPage ? undefined : inAnyForm(line)),
    );
  }

  /** A SEND, a WHISPER or a piece of a FILE. */
  private *passOn(client: Client, request: Line): Duty<string> {
    const {
      command,
      params: [name = '', ...more],
      text,
    } = request;
    const from = client.name;
    const toRoom = command === 'SEND';
    const line = toRoom
      ? `${name} ${from} :${text}`
      : `${[command, from, ...more].join(' ')} :${text}`;
    const message = {
      from,
      room: toRoom ? name : undefined,
      text: command === 'FILE' ? line : text,
    };
    const audience = toRoom ? this.rooms.membersOf(name) : this.named(name);
    if (line.length > MAX_LINE) this.saw('a text is too long to pass on');
    const isBad = line.length > MAX_LINE || (command === 'FILE' && !pieceIn(line));
    const toSelf = !toRoom && name === from;
    // The spec gives a file no form, so another server need not know the page's.
    if (isBad || toSelf || (command === 'FILE' && !this.keepsToPage)) {
      this.mayTell(audience, message);
      if (command === 'FILE' && more.length < 3 && !toSelf)
        return yield* this.rejects(client, this.error(request, 'NEEDMOREPARAMS'));
      return yield* this.rejects(
        client,
        this.error(request, toRoom ? 'CANNOTSENDTOROOM' : 'CANNOTSENDTOUSER'),
      );
    }
    this.tell(audience, message);
    for (const reader of toRoom || this.keepsToPage ? [] : audience)
      this.whispers.set(reader, [...(this.whispers.get(reader) ?? []).slice(-100), message]);
  }

  private *makeKeys({ link }: Client, request: Line): Duty<string> {
    const refusal = this.error(request, 'CANNOTGENERATEKEY');
    const mayMake = this.keepsToPage ? this.keys.mayMake(link, this.nowMs) : undefined;
    if (!(mayMake ?? !isError(yield peek(errorFor(request, ['CANNOTGENERATEKEY'], true)))))
      yield refusal;
    else yield* this.keys.make(link, this.nowMs);
  }

  private *sendSecret(client: Client, request: Line): Duty<string> {
    const { keys, keepsToPage } = this;
    const {
      params: [nick = '', key = ''],
      text,
    } = request;
    const heading = keepsToPage ? `SECURE ${client.name} :` : '';
    const isDue =
      nick !== client.name && keys.canSeal(key, text) && (keepsToPage || keys.isKnown(key));
    for (const reader of this.named(nick)) {
      if (isDue)
        reader.owe({ duty: keys.seal(heading, key, text), cause: `a SECURE from ${client.name}` });
      else if (!keepsToPage)
        reader.allow((line) => /[\w+/=]{40,}$/.test(line) && line.includes(client.name));
    }
    if (!isDue)
      yield* this.rejects(
        client,
        this.error(request, nick === client.name ? 'CANNOTSENDTOUSER' : 'CANNOTENCRYPT'),
      );
  }

  private *decrypt(request: Line): Duty<string> {
    const {
      params: [key = ''],
      text,
    } = request;
    if (yield* this.keys.open(key, text, this.error(request, 'CANNOTDECRYPT')))
      this.saw('a secret is decrypted');
  }
}
