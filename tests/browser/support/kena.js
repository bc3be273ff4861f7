// KEN-A frames worked out from the specification, apart from the product's encoder.

/** CRC-8 with the polynomial 2F, from 0, highest bit first. */
function crc8(bytes) {
  let crc = 0;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit += 1) crc = (crc << 1 ^ (crc & 0x80 ? 0x2f : 0)) & 0xff;
  }
  return crc;
}

/** Text between two addresses below 15, with a CRC-8. `cover` picks the bytes that the sender's CRC runs over. */
export function textFrame(from, to, text, cover = (bytes) => bytes) {
  const covered = [0x88, 0xa0 | from, 0xb0 | to, 0xfd, ...Buffer.from(text), 0xfc];
  const crc = crc8(cover(covered));
  return Buffer.from([0xfb, ...covered, 0x10 | crc >> 4, crc & 0x0f, 0xfe]);
}
