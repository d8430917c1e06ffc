import { formatAddress, parseAddress, type Address } from '../../../actors/network.js';
import { CRLF, fits, type Content } from './index.js';

export const MAX_NAME_LENGTH = 20;

/** What the server can answer in place of an ACK. The spec gives the first seven. */
export const REPLIES = {
  nameTaken: { type: 'connectInvalid', text: 'nom de client deja utilise' },
  modes: { type: 'offerModes', text: 'centralise ou decentralise' },
  noSuchName: { type: 'sendInvalid', text: "Nom de client recepteur n'existe pas" },
  notPublic: { type: 'publicInPrivate', text: 'Client privee recoit un message public' },
  noChat: { type: 'chatOver', text: "Messagerie se termine losqu'il y a plus de clients" },
  full: {
    type: 'tooMany',
    text: 'Nombre de client est superieur au limitation de nombre de groupe',
  },
  ack: { type: 'ack' },
  badName: { type: 'connectInvalid', text: 'nom de client invalide' },
  stranger: { type: 'connectInvalid', text: 'client non connecte' },
  nobodyFree: { type: 'sendInvalid', text: 'aucun client disponible' },
  notNow: { type: 'sendInvalid', text: 'demande impossible maintenant' },
  tooLong: { type: 'sendInvalid', text: 'message trop long' },
  tooFast: { type: 'sendInvalid', text: 'trop de messages en attente' },
} as const satisfies Record<string, Content>;

export const CLOSE: Content = {
  type: 'close',
  text: 'fermer cette messagerie car il reste seule personne',
};

/** No user can have its sender's name, which holds a comma. */
export const MISSED: Content = {
  type: 'broadcast',
  text: formatBroadcast('vous lisez trop lentement, des messages sont perdus', 'serveur, avis'),
};

/** Commas part the names in an invitation. */
export function isName(text: string): boolean {
  return (
    /^[^\p{C}\p{Zl}\p{Zp},]+$/u.test(text) &&
    text === text.trim() &&
    [...text].length <= MAX_NAME_LENGTH
  );
}

export function parseNames(text: string): string[] {
  return text.split(',').flatMap((name) => name.trim() || []);
}

export function formatBroadcast(text: string, from: string): string {
  return text + CRLF + from;
}

/** The name comes last, so no text can forge one. */
export function parseBroadcast(whole: string): { text: string; from: string } {
  const at = whole.lastIndexOf(CRLF);
  if (at < 0) return { text: whole, from: '?' };
  return { text: whole.slice(0, at), from: whole.slice(at + CRLF.length) };
}

/** The lines of a list, in as few texts as hold them. */
export function listPages(users: readonly { name: string; isPrivate: boolean }[]): string[] {
  const pages: string[] = [];
  for (const { name, isPrivate } of users) {
    const line = `${isPrivate ? 'privee' : 'publique'}, ${name}`;
    const longer = `${pages.at(-1)}${CRLF}${line}`;
    if (pages.length > 0 && fits(longer)) pages[pages.length - 1] = longer;
    else pages.push(line);
  }
  return pages;
}

export function parseList(text: string): { name: string; isPrivate: boolean }[] {
  return [...text.matchAll(/^(\S+), (.+)$/gm)].map(([, state, name = '']) => ({
    name,
    isPrivate: state !== 'publique',
  }));
}

/** A member of a decentralised chat. */
export interface Contact {
  readonly name: string;
  readonly address: Address;
}

export function formatRoster(contacts: readonly Contact[]): string {
  return contacts.map(({ name, address }) => `${formatAddress(address)} ${name}`).join(CRLF);
}

export function parseRoster(text: string): Contact[] {
  return [...text.matchAll(/^([\d.]+:\d+|\[\S+) (.+)$/gm)].flatMap(
    ([, written = '', name = '']) => {
      const address = parseAddress(written);
      return address ? [{ name, address }] : [];
    },
  );
}
