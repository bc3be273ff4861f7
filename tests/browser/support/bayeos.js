// BayEOS frames worked out from the specification, apart from the product's encoder.

export function dataFrame(floats) {
  const frame = Buffer.alloc(2 + 4 * floats.length);
  frame.set([0x01, 0x21]);
  floats.forEach((value, at) => frame.writeFloatLE(value, 2 + 4 * at));
  return frame;
}

export function baySerial(frame) {
  const checksum = 0xff - (frame.reduce((sum, byte) => sum + byte, 1) & 0xff);
  const escape = (byte) => ([0x7e, 0x7d, 0x11, 0x13].includes(byte) ? [0x7d, byte ^ 0x20] : [byte]);
  return Buffer.from([0x7e, ...[frame.length, 0x01, ...frame, checksum].flatMap(escape)]);
}

/** A logger dump with a record a minute from 2020-01-01, each holding `floatsOf(number)`. */
export function loggerDump(records, floatsOf) {
  const start = (Date.UTC(2020, 0, 1) - Date.UTC(2000, 0, 1)) / 1000;
  return Buffer.concat(Array.from({ length: records }, (_, number) => {
    const frame = dataFrame(floatsOf(number));
    const header = Buffer.alloc(5, frame.length);
    header.writeUInt32LE(start + 60 * number);
    return Buffer.concat([header, frame]);
  }));
}
