// What each protocol's buses usually carry, and the bytes that make its framer work hardest.
// Frames are worked out from the specifications, apart from the product's encoders.
import { createCipheriv } from 'node:crypto';
import { baySerialFrame } from './captures.js';

/** A CRC that shifts the highest bit first. */
function crc(width, polynomial, start, bytes) {
  const [top, mask] = [1 << (width - 1), (1 << width) - 1];
  let sum = start;
  for (const byte of bytes) {
    sum ^= byte << (width - 8);
    for (let bit = 0; bit < 8; bit += 1) sum = (sum << 1 ^ (sum & top ? polynomial : 0)) & mask;
  }
  return sum;
}

const littleEndian = (number, size) => Array.from({ length: size }, (_, at) => number >> 8 * at & 0xff);
const bigEndian = (number, size) => littleEndian(number, size).reverse();
const wave = (number, height) => height * Math.sin(number / 53) + height / 9 * Math.sin(number * 1.7);
const hex = (digits) => Buffer.from(digits.replaceAll(' ', ''), 'hex');

/** Four nodes send numbered text readings under a CRC-16, and the host acknowledges one in ten. */
function kena(number) {
  const frame = (...parts) => {
    const covered = [0x8a, ...parts, 0xfc];
    const sum = crc(16, 0x011b, 0, covered);
    return [0xfb, ...covered, ...[3, 2, 1, 0].map((left) => left << 4 | sum >> 4 * left & 0xf), 0xfe];
  };
  const [node, sequence] = [2 + number % 4, 0x90 | 1 + (number >> 2) % 14];
  const text = Buffer.from(`Air,${(22 + wave(number, 4)).toFixed(2)},C,Humidity,${(55 + wave(number, 9)).toFixed(1)},%`);
  if (number % 10 > 0) return frame(sequence, 0xa0 | node, 0xb1, 0xfd, ...text);
  return [...frame(sequence, 0xa0 | node, 0xb1, 0xe5, 0xfd, ...text), ...frame(sequence, 0xa1, 0xb0 | node, 0xea)];
}

/** Eight devices describe their four sensors now and then, and otherwise send a reading of each. */
function sensorLink(number) {
  const sensor = (at) => (number % 1024 < 8
    ? [0xa0 + at, 0x40, ...Buffer.from(`level ${at}\0`), 0x41, ...Buffer.from('mm\0'), 0x42, 2]
    : [0xa0 + at, 0x50, ...bigEndian(Math.round(900 + wave(number + 40 * at, 600)), 2)]);
  const payload = [0x2a, ...bigEndian(0x1001 + number % 8, 4), ...[0, 1, 2, 3].flatMap(sensor)];
  const covered = [payload.length + 2, ...payload];
  return [0x55, 0xcc, ...covered, ...bigEndian(crc(16, 0x1021, 0xffff, covered), 2)];
}

/** An accelerometer streams 20 rows of three axes a frame, and an inclinometer sends a reading between them. */
function wilow(number) {
  const value = (size) => littleEndian(Math.round(Math.abs(size)) | (size < 0 ? 1 << 23 : 0), 3);
  const header = [[1_700_000_000, 4], [250, 2], [100, 2], [0b111, 4], [number, 3], [20, 2], [0, 3], [0, 3], [20, 2]];
  const samples = Array.from({ length: 60 }, (_, at) => value([1000, 250, -200][at % 3] + wave(60 * number + at, 90)));
  return [
    1, 3, ...header.flatMap(([field, size]) => littleEndian(field, size)), 1, 200, ...samples.flat(),
    3, 1, 3, ...littleEndian(1_700_000_000 + number, 4), ...value(wave(number, 4000)),
  ];
}

/** A host polls four servos for eight bytes of state each, and sets a target one time in five. */
function turag(number) {
  const packet = (...bytes) => [...bytes, crc(8, 0x1d, 0xfd, bytes)];
  const [address, word] = [5 + number % 4, (shift) => littleEndian(Math.round(wave(number + shift, 700)), 2)];
  if (number % 5 === 0) return [...packet(address, 2, ...word(0)), ...packet(0x80 | address)];
  return [...packet(address, 0xff), ...packet(0x80 | address, ...[0, 20, 40, 60].flatMap(word))];
}

/** The same random bytes on every run. */
export const randomBytes = (size) => createCipheriv('aes-128-ctr', Buffer.alloc(16), Buffer.alloc(16)).update(Buffer.alloc(size));

const repeated = (digits) => (size) => Buffer.alloc(size, hex(digits));

const worstCases = (start, hugeLength) => ({
  'random bytes': randomBytes,
  'all zeros': repeated('00'),
  'all FF': repeated('FF'),
  'all start bytes': repeated(start),
  'huge lengths': repeated(hugeLength),
});

/** About `size` bytes of whole frames. After `period` steps they start over. */
const traffic = (step, period) => (size) => {
  const steps = [];
  for (let number = 0, total = 0; total < size; number += 1) {
    steps.push(number < period ? Buffer.from(step(number)) : steps[number - period]);
    total += steps[number].length;
  }
  return Buffer.concat(steps);
};

/** `target` is in MB/s. */
export const PROTOCOLS = [
  { name: 'BaySerial', id: 'bayeos', target: 150, usual: traffic(baySerialFrame, 20_000), worst: worstCases('7E', '7E FF 01') },
  { name: 'KEN-A', id: 'kena', target: 150, usual: traffic(kena, 28_000), worst: worstCases('FB', 'FB DF 7F F7') },
  {
    name: 'Sensor Link', id: 'sensorlink', target: 150, usual: traffic(sensorLink, 20_480), worst: worstCases('55', '55 EE FF FF'),
    options: ['--set', 'sensorlink.properties=50:value:signed sensor'],
  },
  {
    name: 'Wilow', id: 'wilow', target: 150, usual: traffic(wilow, 10_000),
    worst: worstCases('01 03', 'FF F0 FF 4F 01 02 A1 B2 C3 D4 E5 00 00 01 00 FF FE 19 DD FF'),
  },
  { name: 'TURAG', id: 'turag', target: 10, usual: traffic(turag, 20_000), worst: worstCases('05 85', '05 00 0C 00 00 00 00 FF FF') },
];
