world: p2p-cp
summary: Each seed draws its own topology and files, and its own mix of sound, reckless, greedy and rude peers
settings: { messages: 12, pause: 5s }
vary:
  settings: { topology: [line, line, ring, star, random] }
bots:
  - { bot: chatter, vary: { count: [1, 2] } }
  - bot: courier
    vary:
      settings:
        pause: [200ms, 4s]
        fileSize: [0, 1, 1260, 1261, 20000, 20000, 161280, 170000]
  - { bot: rambler, settings: { messages: 4 }, vary: { count: [0, 1], at: [0s, 5s] } }
  - { bot: chatter, name: late, settings: { messages: 2 }, vary: { count: [0, 1], at: [2s, 25s] } }
  - { bot: local, at: 30s, settings: { messages: 12, pause: 1500ms, fileSize: 2000 } }
  - { bot: joiner, at: 30s, settings: { messages: 12, pause: 1500ms, fileSize: 2000 } }
  - { bot: hog, vary: { count: [0, 0, 0, 1], at: [0s, 25s] } }
  - { bot: tester, vary: { count: [0, 1, 1], at: [0s, 3s] } }
faults:
  - { at: 44s, crash: local-1, for: 100ms }
net: hostile
limit: 70s
