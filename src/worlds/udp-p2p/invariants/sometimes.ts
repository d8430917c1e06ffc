export const SOMETIMES = {
  crossed: 'two nodes call each other at once',
  damaged: 'a damaged packet gets ERR',
  copy: 'a copy is acknowledged again',
  fragmented: 'a text comes in fragments',
  file: 'a file arrives whole',
  cutOff: 'a connection ends in the middle of a file',
  refused: 'a packet is refused with FIN',
  revived: 'a peer answers after a heartbeat went unanswered',
  lost: 'a peer is given up after three heartbeats',
  restarted: 'a new SYN ends a connection',
};
