world: udp-p2p
summary: For play, with a peer that talks, sends a file and stays
settings: { fragmentSize: 256, stay: 50m }
bots:
  - { bot: peer }
net: wan
limit: 1h
