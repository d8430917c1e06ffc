world: robot-world
summary: Each seed draws a world, and a mix of fighters and blind, rude, idle and swarming clients
net: hostile
vary:
  settings:
    size: [2, 2, 5, 5, 5, 6, 7, 7, 7, 9, 9, 11, 33]
    obstacles: [0, 2, 4, 12, [[1, 1], [-1, -1, 0, -1]]]
    pits: [0, 1, 3, 3, 6, [[0, 1]]]
    mines: [0, 2, 6, [[1, -1, 1, 0]]]
    visibility: [0, 1, 3, 4, 8, 10]
    shields: [0, 2, 4, 5, 5]
    shots: [0, 2, 5, 5, 7, 7]
    repairTime: [0s, 3s, 12s]
    reloadTime: [0s, 2s, 2s, 11s]
    mineTime: [0s, 1s, 4s]
    anyoneMines: [false, true]
    edgeDistance: [0, 1]
    notifyHits: [true, true, false]
    idleLimit: [15s, 40s, 1h]
    maxConnections: [6, 10000, 10000, 10000, 10000]
    think: [3s, 6s]
    actionTime: [0s, 0s, 300ms, 2s]
    starts: [centre, centre, apart]
    refit: [false, true]
bots:
  - { bot: hunter, vary: { count: [0, 1, 2], at: [0s, 10s] } }
  - { bot: sniper, vary: { count: [0, 1], at: [0s, 30s] } }
  - { bot: explorer, vary: { count: [0, 0, 1] } }
  - { bot: miner, vary: { count: [0, 1] } }
  - { bot: champion, vary: { count: [0, 1, 1] } }
  - { bot: random, vary: { count: [0, 1], at: [0s, 5s] } }
  - { bot: hasty, vary: { count: [0, 0, 1] } }
  - { bot: reckless, every: 10s, vary: { count: [1, 2] } }
  - { bot: vandal, vary: { count: [0, 1, 1], at: [0s, 20s] } }
  - { bot: idler, vary: { count: [0, 1] } }
  - { bot: swarm, vary: { count: [0, 1], at: [0s, 15s, 60s] } }
  - { bot: scout, vary: { count: [0, 1], at: [0s, 1s, 16s] } }
  - { bot: tester, vary: { count: [0, 1], at: [0s, 40s] } }
  - { bot: hunter, name: deaf-hunter }
  - { bot: scout, name: deaf-scout }
# These two soon hear nothing more: by the seed's latency, before their launch or after it.
faults:
  - { at: 140ms, partition: [server, [deaf-hunter, deaf-scout]], oneWay: true, for: 65s }
limit: 260s
