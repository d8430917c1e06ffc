world: simp
summary: Callers compete for one partner; some find it busy, and a visitor is declined
settings: { idle: 30s }
bots:
  - { bot: caller, count: 3, every: 500ms }
  - { bot: visitor, at: 2s }
net: wan
limit: 15m
