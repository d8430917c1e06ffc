world: irc
summary: Each seed draws its own tree of servers, its timing and a mix of sound and rude users
settings:
  channels: ['#lab']
  stay: 20s
  pause: 6s
  sendQueue: 300000
  acceptDcc: ['*']
  banned: ['outlaw*@*']
  motd: { name: motd.txt, text: "Be kind.\nNo shouting.\n" }
vary:
  settings:
    servers: [1, 2, 2, 3, 4]
    ping: [4s, 10s, 30s]
    reconnect: [1s, 4s]
    floodPenalty: [0s, 200ms, 500ms]
    nickLength: [9, 16]
    admin: ['', root@botworlds.test]
bots:
  - { bot: moderator, vary: { count: [0, 1], at: [0s, 2s] } }
  - { bot: fuzzer, at: 500ms, settings: { pause: 1500ms }, vary: { count: [2, 3] } }
  - { bot: chatter, at: 1s, vary: { count: [1, 2] } }
  - { bot: heckler, at: 1s, settings: { pause: 3s }, vary: { count: [0, 1] } }
  - { bot: shifter, at: 1s, vary: { count: [0, 0, 3] } }
  - { bot: prober, at: 1s, settings: { pause: 12s }, vary: { count: [0, 0, 1] } }
  - { bot: sharer, at: 1s, vary: { count: [0, 1] } }
  - { bot: operator, at: 1s, vary: { count: [0, 0, 1] } }
  - { bot: newcomer, name: outlaw, vary: { count: [0, 1] } }
  - { bot: blunderer, at: 1s, every: 3s, vary: { count: [1, 2] } }
  - { bot: hog, at: 1s, vary: { count: [0, 0, 1] } }
  - { bot: tester, at: 2s, vary: { count: [0, 1] } }
net: hostile
limit: 260s
