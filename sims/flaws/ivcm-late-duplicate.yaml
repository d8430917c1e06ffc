world: ivcm
summary: A late copy of a fragment passes for the next but one, and a spoilt file is acknowledged
seed: 1
bots:
  - { bot: courier, name: ada }
  - { bot: relay, name: ben }
net: { latency: 20ms }
faults:
  - { link: [ada, ben], packet: 30, duplicate: 60ms }
limit: 5s
pace: 0.3
