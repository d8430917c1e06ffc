world: mars
summary: Three rovers send photos over a slow link, and two intruders are turned away
bots:
  - { bot: rover, count: 2, every: 1s }
  - { bot: dusty }
  - { bot: impostor, at: 500ms }
  - { bot: babbler, at: 1500ms }
net: { latency: 50ms, jitter: 20ms, bandwidth: 5000, split: 0.05 }
limit: 5m
pace: 0.4
