world: mars
summary: Each seed draws its own photos, room on the satellite, and mix of rovers and intruders
vary:
  settings:
    photos: [1, 1, 3]
    photoBytes: [100, 500, 3000]
    storeLimit: [4000000000, 4000000000, 4000000000, 30000, 9000]
bots:
  - { bot: rover, every: 10s, vary: { count: [1, 2, 3] } }
  - {
      bot: rover,
      name: surveyor,
      settings: { photos: 1, photoBytes: 70000 },
      vary: { count: [0, 0, 0, 1] },
    }
  - { bot: dusty, vary: { count: [0, 1], at: [0s, 30s] } }
  - { bot: rambler, every: 1s, vary: { count: [0, 1, 2] } }
  - { bot: impostor, vary: { count: [0, 1, 2] } }
  - { bot: babbler, vary: { count: [0, 1, 2] } }
  - { bot: sleeper, vary: { count: [0, 1] } }
  - { bot: tester, every: 2s, vary: { count: [3, 5] } }
net: hostile
limit: 6m
