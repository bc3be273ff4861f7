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

/** Writes the same frames without their BaySerial packets, each as a record of a pcap file of link type USER0. */
export function writeBayeosPcap(path, frames) {
  const words = (...numbers) => Buffer.from(Uint32Array.from(numbers).buffer);
  const header = words(0xa1b2c3d4, 0x0004_0002, 0, 0, 0xffff, 147);
  return writeFrames(path, frames, (number) => {
    const frame = dataFrame(readings(number));
    const record = [words(1_700_000_000 + number, 0, frame.length, frame.length), frame];
    return Buffer.concat(number === 0 ? [header, ...record] : record);
  });
}
