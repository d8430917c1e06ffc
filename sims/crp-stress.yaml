world: crp
summary: Each seed draws its own limits and mix of sound, slow, selfish and reckless users
settings: { remarks: 6, hashCost: 1 }
vary:
  settings:
    maxAccounts: [1000, 1000, 120, 1000, 6]
    pause: [50ms, 400ms, 2s]
bots:
  - { bot: regular, every: 300ms, vary: { count: [1, 2, 3] } }
  - { bot: regular, name: slow, settings: { pause: 8s }, vary: { at: [0s, 20s] } }
  - { bot: hermit, vary: { count: [0, 1] } }
  - { bot: clumsy, vary: { count: [0, 1], at: [0s, 2s] } }
  - { bot: reckless, settings: { remarks: 12 }, vary: { count: [2, 3] } }
  - { bot: hog, vary: { count: [0, 0, 1], at: [0s, 10s] } }
  - { bot: flooder, vary: { count: [0, 0, 0, 0, 0, 1] } }
  - { bot: laggard }
  - { bot: sleeper, vary: { count: [0, 1] } }
  - { bot: regular, name: returner, at: 105s, settings: { name: regular1 } }
  - { bot: tester, vary: { count: [0, 1], at: [0s, 5s] } }
faults:
  # It dies unheard, and stays away, since its next sign-in would evict the dead connection.
  - { at: 14s, partition: [laggard-1], for: 2s }
  - { at: 15s, crash: laggard-1, for: 70s }
  - { at: 100s, crash: server, for: 1s }
net: hostile
limit: 5m
