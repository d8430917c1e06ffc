world: vk-rpc
summary: A quiet cluster to try calls on, whose proxy restarts after 40 seconds
settings: { key: vk-rpc-demo.key, actors: 2, timeout: 1m }
bots:
  - { bot: mixed, settings: { calls: 30, inFlight: 1, pause: 3s } }
faults:
  - { at: 40s, stop: server, for: 2s }
limit: 10m
