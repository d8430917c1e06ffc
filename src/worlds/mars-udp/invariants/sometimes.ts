export const SOMETIMES = [
  'a download’s numbers wrap',
  'an upload’s numbers wrap',
  'three equal acks bring a resend',
  'an ack comes from behind the window',
  'a sender gives up after 20 sends',
  'a FIN goes unanswered 20 times',
  'data overtakes the SYN',
  'an empty file is stored',
  'a wrong packet comes in mid-transfer',
  'a wrong packet comes after the FINs',
  'a receiver has no room',
  'the probe is too busy for a SYN',
] as const;
