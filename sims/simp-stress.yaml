world: simp
summary: Callers, visitors and rude clients compete for one partner, and some vanish or restart in mid-chat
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
  - { bot: caller, name: restarter, settings: { messages: 12 }, vary: { at: [0s, 0s, 10s] } }
  - { bot: fumbler, vary: { at: [0s, 20s, 60s] } }
  - { bot: tester, every: 15s, vary: { count: [1, 2], at: [0s, 10s, 90s] } }
faults:
  - { at: 2s, crash: restarter, for: 500ms }
  - { at: 12s, crash: server, for: 300ms }
  - { at: 30s, crash: vanisher }
net: hostile
limit: 10m
