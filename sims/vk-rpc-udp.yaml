world: vk-rpc
summary: Over lossy UDP, a server with little memory restarts under load, and no call is lost
settings:
  { transport: udp, key: vk-rpc-demo.key, announce: true, memory: 8192, pause: 600ms, calls: 20 }
bots:
  - { bot: mixed, count: 2, settings: { inFlight: 3 } }
  - { bot: echo, count: 2, settings: { size: 4500, calls: 3, inFlight: 1, pause: 1s } }
  - { bot: watcher, settings: { calls: 5 } }
  - { bot: impatient, settings: { calls: 6, inFlight: 1 } }
net: lossy
faults:
  - { at: 1500ms, stop: server, for: 700ms }
limit: 4m
pace: 0.4
