world: udp-p2p
summary: Pairs and callers trade texts and files of all sizes, among rude and greedy nodes, outages and restarts
settings: { maxPeers: 24 }
vary:
  settings:
    fragmentSize: [200, 500, 1461, 1461, 9000]
    checksum: [data, packet]
    # At 5,000 bytes most files are refused.
    maxFileSize: [5000, 100000, 100000, 100000]
    messages: [0, 1, 3]
    stay: [500ms, 2s, 12s]
bots:
  - bot: peer
    vary: { count: [0, 2], settings: { damage: [0, 0.2] } }
  - bot: caller
    vary: { at: [0s, 1s], settings: { damage: [0, 0.1, 0.4] } }
  - bot: caller
    name: small
    settings: { file: { name: ../empty, base64: '' } }
    vary: { count: [0, 1], settings: { fragmentSize: [7, 64] } }
  - { bot: caller, name: distant, vary: { at: [0s, 2s, 3s, 3.9s] } }
  - { bot: fumbler, vary: { count: [2, 3], at: [0s, 4s] } }
  - { bot: hog, vary: { count: [0, 0, 1], at: [0s, 2s] } }
  - { bot: tester, vary: { at: [0s, 3s] } }
faults:
  - { at: 4s, partition: [distant], for: 17s }
  - { at: 3s, crash: server, for: 100ms }
net: hostile
limit: 8m
