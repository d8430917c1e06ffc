// A ground station on plain `node:dgram`. Its arguments are `download` or `upload`, a bug to have, and the firmware's size.
import { createSocket } from 'node:dgram';
import { writeFileSync } from 'node:fs';

const [task, bug, size = 5000] = process.argv.slice(2);
const has = (name) => bug === name;
const [RST, FIN, SYN] = [1, 2, 4];
const firmware = Buffer.alloc(Number(size), 'firmware');
const socket = createSocket('udp4');
const early = new Map();
const parts = [];
let [id, acked, sent, equal, received] = [0, 0, 0, 0, 0];
let timer;

function send(flags, seq, ack, data = [], to = id) {
  const header = Buffer.alloc(9, flags);
  header.writeUInt32BE(to, 0);
  header.writeUInt16BE(seq % 65_536, 4);
  header.writeUInt16BE(ack % 65_536, 6);
  socket.send(Buffer.concat([header, Buffer.from(data)]), process.env.PORT, process.env.HOST);
}

function end(status) {
  clearTimeout(timer);
  socket.removeAllListeners('message');
  process.exitCode = has('keeps-quiet') ? 0 : status;
  setTimeout(() => socket.close(), 1);
}

function reset() {
  send(RST, 0, 0);
  end(1);
}

/** Calls `say` again after each time-out. */
function repeat(say, limit = 20, sends = 1) {
  clearTimeout(timer);
  const again = () => (sends >= limit ? reset() : (say(), repeat(say, limit, sends + 1)));
  timer = setTimeout(again, 100);
}

const sendData = (at) => send(0, at, 0, firmware.subarray(at, at + 255));
const sendFin = () => send(FIN, firmware.length, 0);
const sendSyn = () => send(SYN, 0, 0, [task === 'upload' ? 2 : 1]);

function sendFrom(from) {
  sent = Math.min(firmware.length, acked + (has('nine-packets') ? 2295 : 2040));
  for (let at = from; at < sent; at += 255) sendData(at);
}

const resend = () => (has('resends-one') ? sendData(acked) : sendFrom(acked));

function slide() {
  sendFrom(has('resends-at-each-ack') ? acked : sent);
  if (acked < firmware.length && !(has('early-fin') && sent === firmware.length))
    return repeat(resend);
  sendFin();
  repeat(sendFin, has('fin-for-ever') ? Infinity : 20);
}

function hearAck(ack) {
  const step = ((ack - acked) << 16) >> 16;
  if (step > sent - acked) return reset();
  if (step > 0 || (step < 0 && has('goes-back'))) {
    [acked, equal] = [acked + step, 1];
    slide();
  } else if (step === 0 && ++equal % 3 === 0 && acked < sent && !has('no-triple-ack')) {
    sendData(acked);
    repeat(resend);
  }
}

function hearData(seq, data) {
  const at = has('no-wrap') ? seq : received + (((seq - received) << 16) >> 16);
  if (at === received || (at > received && !has('forgets-early'))) early.set(at, data);
  if (at < received && has('stores-copies')) parts.push(data);
  for (let next; (next = early.get(received)); received += next.length) parts.push(next);
  send(0, 0, received);
}

socket.on('message', (bytes) => {
  const [from, seq, ack] = [bytes.readUInt32BE(0), bytes.readUInt16BE(4), bytes.readUInt16BE(6)];
  const [flags, data] = [bytes[8], bytes.subarray(9)];
  if (id === 0 && flags === SYN) {
    id = has('signed-id') ? from & 0x7fff_ffff : from;
    clearTimeout(timer);
    return task === 'upload' && slide();
  }
  if (id === 0 && has('wants-syn-first')) return end(1);
  if (flags === RST) return (from === id || has('any-rst')) && end(1);
  if (from !== id) return send(RST, 0, 0, [], from);
  if (flags === SYN) return (data[0] > 2 || has('one-syn')) && reset();
  if (flags > SYN || (flags === FIN && data.length > 0 && !has('fin-with-data'))) return reset();
  if (task === 'upload') return flags === FIN ? end(0) : hearAck(ack);
  if (ack !== 0) return reset();
  if (flags !== FIN) return hearData(seq, data);
  writeFileSync('foto.png', Buffer.concat(parts));
  send(FIN, 0, has('fin-ack-0') ? 0 : received);
  end(0);
});

sendSyn();
repeat(sendSyn, has('calls-for-ever') ? Infinity : 20);
