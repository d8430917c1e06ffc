world: mars-udp
summary: A photo comes down and firmware goes up, over a link that drops a quarter of all packets
bots:
  - { bot: station }
  - { bot: uploader }
net: { latency: 1ms, loss: 0.25, reorder: 0.33, lag: 10ms } # a third of the rest is a quarter of all
limit: 2m
pace: 0.05
