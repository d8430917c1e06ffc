world: irc
summary: A quiet channel on two servers, where play irc takes place
settings: { servers: 2, channels: ['#lab'], pause: 40s, stay: 1h, acceptDcc: ['*'] }
bots:
  - { bot: moderator, at: 100ms, settings: { pause: 5s } }
  - { bot: chatter, count: 5, at: 1s, every: 1s }
  - { bot: sharer, at: 2s }
limit: 1h
