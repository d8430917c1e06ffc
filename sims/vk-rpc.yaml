world: vk-rpc
summary: A server behind a proxy restarts under load, then the proxy does, and no call is lost
settings: { key: vk-rpc-demo.key, actors: 2, pause: 800ms, calls: 30, inFlight: 3 }
bots:
  - { bot: mixed, count: 2 }
  - { bot: echo, settings: { size: 2000, version: 1 } }
  - { bot: watcher, settings: { calls: 8, version: 0 } }
  - { bot: impatient, settings: { calls: 9, inFlight: 1 } }
net: lan
faults:
  - { at: 1s, stop: actor-1, for: 700ms }
  - { at: 3500ms, stop: server, for: 700ms }
limit: 4m
pace: 0.4
