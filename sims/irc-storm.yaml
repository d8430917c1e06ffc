world: irc
summary: Nicknames, kicks and an operator's SQUITs race one another over five servers
settings: { servers: 5, ping: 4s, reconnect: 500ms, pause: 1500ms, stay: 12s }
bots:
  - { bot: moderator, count: 2, at: 300ms }
  - { bot: shifter, count: 4, at: 1s, settings: { pause: 600ms } }
  - { bot: heckler, count: 2, at: 1s }
  - { bot: chatter, at: 1s }
  - { bot: operator, at: 1s, settings: { pause: 4s } }
net: wan
limit: 40s
pace: 0.5
