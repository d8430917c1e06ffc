world: rooms-json
summary: Each seed draws its own limits and mix of sound, slow, selfish and reckless users
settings: { remarks: 4 }
vary:
  settings:
    maxRooms: [1000, 1000, 120, 4]
    roomSize: [1000, 1000, 1000, 2]
    pause: [50ms, 400ms, 2s]
    uniqueNames: [true, true, false]
bots:
  - { bot: regular, every: 300ms, vary: { count: [1, 2, 3] } }
  - { bot: regular, name: slow, settings: { pause: 8s }, vary: { at: [0s, 20s] } }
  - { bot: crier, vary: { count: [0, 1] } }
  - { bot: clumsy, vary: { count: [0, 1], at: [0s, 2s] } }
  - { bot: reckless, settings: { remarks: 12 }, vary: { count: [2, 3] } }
  - { bot: hog, vary: { count: [0, 0, 1], at: [0s, 10s] } }
  - { bot: flooder, vary: { count: [0, 0, 0, 0, 0, 1] } }
  - { bot: laggard }
  - { bot: sleeper, vary: { count: [0, 1] } }
  - { bot: tester, vary: { count: [0, 1], at: [0s, 5s] } }
faults:
  # It dies unheard, and comes back.
  - { at: 14s, partition: [laggard-1], for: 2s }
  - { at: 15s, crash: laggard-1, for: 2s }
  - { at: 90s, stop: server, for: 1s }
net: hostile
limit: 5m
