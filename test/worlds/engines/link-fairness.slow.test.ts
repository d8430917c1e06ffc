// The stress scenarios find a server that lets one client harm another, or ignores a restart.
import { afterEach, expect, test, vi } from 'vitest';
import { Flow } from '../../../src/actors/back-pressure.js';
import { worldModule as irc } from '../../../src/bots/irc/index.js';
import { worldModule as simp } from '../../../src/bots/simp/index.js';
import { worldModule as udpChat } from '../../../src/bots/udp-chat/index.js';
import { worldModule as vkRpc } from '../../../src/bots/vk-rpc/index.js';
import { User } from '../../../src/worlds/simp/server/user.js';
import { REPLIES } from '../../../src/worlds/udp-chat/codec/texts.js';
import { Requests } from '../../../src/worlds/udp-chat/server/requests.js';
import { ServerState } from '../../../src/worlds/udp-chat/server/state.js';
import { RpcClient } from '../../../src/worlds/vk-rpc/server/client.js';
import { firstViolation } from '../../support/partial-journals.js';
import { failures } from '../../support/runs.js';

afterEach(() => vi.restoreAllMocks());

function plant({ prototype }, method, bug) {
  const real = prototype[method];
  vi.spyOn(prototype, method).mockImplementation(function (...args) {
    return bug.call(this, real.bind(this), ...args);
  });
}

function waitsForLaggards(real, me, text) {
  const isBehind = ({ shares }) => shares.heldBy(me.id).length >= 32;
  return this.chats.companyOf(me).some(isBehind) ? REPLIES.tooFast : real(me, text);
}

function ignoresOldConnects(real, request) {
  const event = real(request);
  return event.type === 'reconnect' ? { type: 'copy', request } : event;
}

function ignoresSynInChat(real, received) {
  const isChatting = this.chat?.session.snapshot.matches('chatting');
  const isPartner = this.chat?.address.host === received.from.host;
  if (!(isChatting && isPartner && received.message.type === 'syn')) real(received);
}

test.each([
  ['udp-chat', 'fair-share', udpChat, [ServerState, 'answerMessage', waitsForLaggards]],
  ['udp-chat', 'recovers', udpChat, [Requests, 'classify', ignoresOldConnects]],
  ['simp', 'recovers', simp, [User, 'route', ignoresSynInChat]],
])('%s-stress finds a fault that breaks %s', async (name, invariant, worldModule, bug) => {
  plant(...bug);
  expect(await firstViolation(worldModule, `${name}-stress`)).toMatchObject({ invariant });
});

test('irc-stress finds a server that lets a flooder outrun a reader', async () => {
  plant(Flow, 'wrote', () => undefined);
  const found = await failures(irc, 'irc-stress', 10, { settings: { floodPenalty: '0s' } });
  expect([...new Set(found.map(({ invariant }) => invariant))]).toEqual(['fair-share']);
});

test('vk-rpc-stress finds a proxy that loses its first call to a restarted actor', async () => {
  plant(RpcClient, 'hangUp', function (real, reason) {
    this.channel = undefined;
    real(reason);
  });
  const settings = { transport: 'udp', actors: 2 };
  const found = await failures(vkRpc, 'vk-rpc-stress', 60, { settings });
  expect([...new Set(found.map(({ invariant }) => invariant))]).toEqual(['progress']);
});
