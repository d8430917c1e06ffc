world: mars-udp
summary: A photo long enough to wrap the sequence numbers, from a probe that is farther away
settings: { fileBytes: 70000 }
bots:
  - { bot: station }
net: { latency: 35ms, jitter: 10ms, loss: 0.2, duplicate: 0.05 }
limit: 5m
pace: 0.4
