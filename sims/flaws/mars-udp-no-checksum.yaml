world: mars-udp
summary: The protocol has no checksum of its own, so a flipped bit ends up in the stored photo
seed: 2
bots:
  - { bot: station }
net: { latency: 5ms, corrupt: 0.02 }
limit: 1m
pace: 0.01
