world: nmp
summary: Without split horizon, two users count to infinity for a third that has crashed
seed: 1
settings: { topology: line, splitHorizon: false }
bots:
  - { bot: relay, name: ada }
  - { bot: relay, name: ben }
  - { bot: relay, name: cleo }
faults:
  - { at: 3s, crash: cleo }
limit: 30s
