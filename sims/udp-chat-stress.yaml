world: udp-chat
summary: Public talk and private chats of both kinds, among rude clients, hogs, laggards and some that restart
vary:
  settings:
    groupLimit: [2, 3, 4, 8, 8]
    messages: [1, 1, 2, 3]
    stay: [8s, 8s, 30s, 70s]
bots:
  - { bot: talker, settings: { user: Lucy }, vary: { count: [1, 2] } }
  - { bot: loner, vary: { count: [0, 1] } }
  - { bot: plotter, vary: { count: [0, 1, 1], at: [0s, 3s] } }
  - { bot: host, vary: { count: [0, 1], at: [0s, 2s] } }
  - { bot: blunderer, vary: { count: [0, 1], at: [0s, 4s] } }
  - { bot: dawdler, settings: { stay: 70s }, vary: { count: [0, 1, 2] } }
  - { bot: plotter, name: late, at: 30s, vary: { count: [0, 1] } }
  - { bot: talker, name: restarter, settings: { stay: 20s }, vary: { at: [0s, 6s] } }
  - { bot: laggard, settings: { stay: 45s }, vary: { count: [0, 1] } }
  - { bot: flooder, at: 2s, settings: { messages: 3 }, vary: { count: [0, 0, 0, 1] } }
  - { bot: fumbler, vary: { count: [0, 1, 2], at: [0s, 30s] } }
  - { bot: tester, vary: { at: [0s, 5s, 100s] } }
faults:
  - { at: 8s, crash: restarter, for: 3s }
net: hostile
limit: 10m
