world: mars-udp
summary: Files of all sizes go both ways, among rude clients, floods of SYNs and stations that are switched off
vary:
  settings:
    # Over 65,536 bytes the sequence numbers wrap. At 20,000 the store is soon full.
    fileBytes: [100, 100, 1500, 1500, 3000, 3000, 6000, 6000, 6000, 68000]
    storeLimit: [4000000000, 4000000000, 4000000000, 4000000000, 20000]
bots:
  - { bot: station, vary: { count: [1, 1, 2], at: [0s, 0s, 1s] } }
  - bot: uploader
    every: 1s
    vary: { count: [1, 2], settings: { fileBytes: [255, 256, 2040, 2041, 4080, 9000] } }
  - { bot: uploader, name: large, settings: { fileBytes: 68000 }, vary: { count: [0, 0, 0, 0, 1] } }
  - bot: uploader
    name: empty
    settings: { firmware: { name: empty.bin, base64: '' } }
    # If it starts at once, the partition below may fall between its SYN and its FIN.
    vary: { at: [0s, 0s, 3s] }
  - { bot: station, name: quitter-down, vary: { at: [1.2s, 1.5s, 1.6s, 1.7s, 1.8s, 1.95s] } }
  - bot: uploader
    name: quitter-up
    settings: { fileBytes: 3000 }
    vary: { at: [1.6s, 1.8s, 1.95s] }
  - { bot: tester, vary: { count: [2, 3], at: [0s, 3s] } }
  - { bot: flooder, vary: { count: [0, 0, 0, 0, 0, 0, 1], at: [0s, 4s] } }
faults:
  - { at: 120ms, partition: [server, empty], oneWay: true, for: 2500ms }
  - { at: 2s, stop: quitter-down }
  - { at: 2s, stop: quitter-up }
net: hostile
limit: 10m
