world: vk-rpc
summary: Each seed draws a transport, a version, a proxy or none, and sound, large and rude clients
settings: { key: vk-rpc-demo.key, pause: 400ms, calls: 6 }
vary:
  settings:
    transport: [tcp, tcp, udp]
    version: [0, 1, 2]
    actors: [0, 0, 2]
    announce: [true, false]
    memory: [8192, 67108864]
bots:
  - { bot: mixed, vary: { count: [1, 2], settings: { inFlight: [1, 4] } } }
  - {
      bot: echo,
      settings: { calls: 2 },
      vary: { count: [0, 1], settings: { size: [0, 1500, 4500] } },
    }
  - {
      bot: watcher,
      settings: { calls: 2 },
      vary: { count: [0, 1], settings: { timeout: [3s, 30s] } },
    }
  - { bot: impatient, settings: { calls: 3 }, vary: { count: [0, 1] } }
  - { bot: tester, vary: { count: [0, 1, 1] } }
net: hostile
faults:
  - { at: 700ms, stop: server, for: 500ms }
limit: 5m
