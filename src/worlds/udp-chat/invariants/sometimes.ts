export const SOMETIMES = {
  nameTaken: 'a name is taken',
  copy: 'a repeated request is answered again',
  dropped: 'the server drops a silent client',
  restart: 'a client restarts on its port',
  missed: 'a laggard misses a message',
  ahead: 'a sender is ahead of all its readers',
  lapse: 'an invitation lapses',
  overfull: 'a chat would be too large',
  three: 'a chat has three members',
  closed: 'a chat is closed for its last member',
  direct: 'a message goes past the server',
};
