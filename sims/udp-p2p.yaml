world: udp-p2p
summary: Two pairs trade texts and files, through damaged packets and an outage
settings: { fragmentSize: 256 }
bots:
  - { bot: peer }
  - { bot: peer, settings: { damage: 0.15 } }
  - { bot: peer, settings: { stay: 7s } }
  - { bot: peer, at: 1s, settings: { stay: 7s } }
net: wan
faults:
  - { at: 4.5s, partition: [peer-1], for: 7s }
limit: 8m
pace: 0.7
