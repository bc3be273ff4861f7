// The captures that the benchmarks read. They are the same on every run.
import { closeSync, openSync, writeFileSync } from 'node:fs';
import { baySerial, dataFrame } from '../tests/browser/support/bayeos.js';

/** Every frame whose number is a multiple of this holds one sample over 1e9, and no other does. */
export const PLANTED_EVERY = 10_000;

const FRAMES_PER_WRITE = 4096;

/** The six floats of a weather station: each drifts around its own level, with every bit of the mantissa in use. */
function readings(number) {
  const floats = [21.5, 55, 1013, 3.3, 180, 420].map((level, at) => level * (1 + 0.2 * Math.sin(number / 977 + at)));
  if (number % PLANTED_EVERY === 0) floats[(number / PLANTED_EVERY) % floats.length] = 2e9;
  return floats;
}

/** The BaySerial packet with this number, 30 bytes before escaping. */
export const baySerialFrame = (number) => baySerial(dataFrame(readings(number)));

/** Writes `frameOf(0)` to `frameOf(frames - 1)` to a file, and returns its size in bytes. */
export function writeFrames(path, frames, frameOf) {
  const file = openSync(path, 'w');
  let bytes = 0;
  for (let first = 0; first < frames; first += FRAMES_PER_WRITE) {
    const length = Math.min(FRAMES_PER_WRITE, frames - first);
    const batch = Buffer.concat(Array.from({ length }, (_, at) => frameOf(first + at)));
    writeFileSync(file, batch);
    bytes += batch.length;
  }
  closeSync(file);
  return bytes;
}

/** Writes a raw capture of BaySerial frames of six floats. `planted` of them match `sample > 1e9`. */
export function writeBaySerial(path, frames) {
  return { bytes: writeFrames(path, frames, baySerialFrame), frames, planted: Math.ceil(frames / PLANTED_EVERY) };
}

const words = (...numbers) => Buffer.from(Uint32Array.from(numbers).buffer);

function writePcap(path, link, packets, packetOf) {
  return writeFrames(path, packets, (number) => {
    const packet = packetOf(number);
    const record = [words(1_700_000_000 + number, 0, packet.length, packet.length), packet];
    return Buffer.concat(number === 0 ? [words(0xa1b2c3d4, 0x0004_0002, 0, 0, 0xffff, link), ...record] : record);
  });
}

/** Writes the same frames without their BaySerial packets, each as a record of a pcap file of link type USER0. */
export const writeBayeosPcap = (path, frames) => writePcap(path, 147, frames, (number) => dataFrame(readings(number)));

/** Writes them as MQTT messages in raw IP, one to a TCP segment, on a connection whose start is missing. */
export function writeMqttPcap(path, frames) {
  return writePcap(path, 101, frames, (number) => {
    const [topic, frame] = [Buffer.from(`site/logger/${number % 8}`), dataFrame(readings(number))];
    const publish = Buffer.from([0x30, 2 + topic.length + frame.length, 0, topic.length, ...topic, ...frame]);
    const headers = Buffer.from('450000000000000040060000c0000209c0000201c350075b00000000000000005008ffff00000000', 'hex');
    headers.writeUInt16BE(headers.length + publish.length, 2);
    headers.writeUInt32BE(number * publish.length, 24);
    return Buffer.concat([headers, publish]);
  });
}

/** Writes them as a logger's dump, ten seconds apart. */
export const writeLoggerDump = (path, frames) => writeFrames(path, frames, (number) => {
  const frame = dataFrame(readings(number));
  return Buffer.concat([words(700_000_000 + 10 * number), Buffer.of(frame.length), frame]);
});

/** Writes the BaySerial packets as lines of hex. */
export const writeHexLines = (path, frames) => writeFrames(path, frames, (number) => (
  Buffer.from(`${baySerialFrame(number).toString('hex').replace(/..(?!$)/g, '$& ')}\n`)
));
