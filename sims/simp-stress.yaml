world: simp
summary: Callers, visitors and rude clients compete for one partner, and some vanish in mid-chat
vary:
  settings:
    timeout: [500ms, 1s, 5s, 5s]
    idle: [2s, 10s, 30s]
    messages: [0, 1, 4, 4, 12]
bots:
  - { bot: caller, every: 700ms, vary: { count: [1, 2, 3] } }
  - { bot: visitor, vary: { count: [0, 1, 2, 3], at: [0s, 2s, 20s] } }
  - {
      bot: caller,
      name: hasty,
      settings: { timeout: 100ms },
      vary: { count: [0, 1], at: [0s, 9s] },
    }
  - { bot: caller, name: vanisher, vary: { at: [0s, 27s, 28s, 29.9s] } }
  - { bot: fumbler, vary: { at: [0s, 20s, 60s] } }
  - { bot: tester, every: 15s, vary: { count: [1, 2], at: [0s, 10s, 90s] } }
faults:
  - { at: 30s, crash: vanisher }
net: hostile
limit: 10m
