world: rooms-binary
summary: Each seed draws its own limits and mix of sound, slow, selfish and reckless users
settings: { remarks: 4, hashCost: 1 }
vary:
  settings:
    numbering: [spec, author]
    maxAccounts: [1000, 1000, 120, 4]
    maxRooms: [1000, 1000, 120, 4]
    roomSize: [1000, 1000, 1000, 2]
    pause: [50ms, 400ms, 2s]
bots:
  - { bot: regular, every: 300ms, vary: { count: [1, 2, 3] } }
  - { bot: regular, name: slow, settings: { pause: 8s }, vary: { at: [0s, 20s] } }
  - { bot: clumsy, vary: { count: [0, 1], at: [0s, 2s] } }
  - { bot: reckless, settings: { remarks: 12 }, vary: { count: [2, 3] } }
  - { bot: hog, vary: { count: [0, 0, 1], at: [0s, 10s] } }
  - { bot: flooder, vary: { count: [0, 0, 0, 0, 0, 1] } }
  - { bot: laggard }
  - { bot: sleeper, vary: { count: [0, 1] } }
  - { bot: reckless, name: namesake, settings: { name: reckless1 }, vary: { count: [0, 1] } }
  - { bot: reckless, name: returner, at: 105s, settings: { name: regular1 } }
  - { bot: tester, vary: { count: [0, 1], at: [0s, 5s] } }
faults:
  # It dies unheard, and comes back.
  - { at: 14s, partition: [laggard-1], for: 2s }
  - { at: 15s, crash: laggard-1, for: 2s }
  - { at: 100s, crash: server, for: 1s }
net: hostile
limit: 5m
