world: udp-p2p
summary: For play, with a peer that talks, sends a file and stays
settings: { fragmentSize: 256 }
bots:
  - { bot: host }
net: wan
limit: 1h
