const { Client } = require('irc-upd');

const client = new Client(process.env.HOST, 'visitor', {
  port: process.env.PORT,
  channels: ['#lab'],
});
client.once('message#lab', (from) => {
  console.log(`heard ${from} in #lab`);
  client.say('#lab', 'hello from npm');
  setTimeout(() => client.disconnect('bye', () => process.exit()), 2000);
});
