// Framescope's JavaScript API, for browsers and Node. framescope.d.ts describes it.
import init, { decodeRows, encodeFields } from './framescope-page.js';

/** @import { DecodeOptions, FieldToEncode, FrameToEncode, EncodeOptions, Row } from './framescope.js' */

const MAX_DEPTH = 64;
const OPTIONS = ['protocol', 'input', 'filter', 'settings'];

const location = new URL('framescope-page_bg.wasm', import.meta.url);
// Node cannot fetch a file. The name is in a variable so that bundlers leave it alone.
const fileSystem = 'node:fs/promises';
await init({ module_or_path: location.protocol === 'file:' ? (await import(fileSystem)).readFile(location) : location });

/** @param {DecodeOptions} options */
function complete(options) {
  const unknown = Object.keys(options).find((key) => !OPTIONS.includes(key));
  if (unknown) throw new TypeError(`there is no option "${unknown}"; there are ${OPTIONS.join(', ')}`);
  const { protocol = 'auto', input = 'auto', filter = '', settings = {} } = options;
  const asText = Object.entries(settings).map(([key, value]) => [key, String(value)]);
  return { protocol, input, filter, settings: asText };
}

/** @param {string | ArrayBuffer | ArrayBufferView} input */
function bytesOf(input) {
  if (typeof input === 'string') return new TextEncoder().encode(input);
  if (ArrayBuffer.isView(input)) return new Uint8Array(input.buffer, input.byteOffset, input.byteLength);
  if (input instanceof ArrayBuffer) return new Uint8Array(input);
  throw new TypeError('the input must be a string, an ArrayBuffer or a Uint8Array');
}

/**
 * A tree that holds itself would overflow the module's stack.
 * @param {FieldToEncode[]} fields
 * @param {number} depth
 */
function checkDepth(fields, depth) {
  if (!Array.isArray(fields)) throw new TypeError('fields and children must be arrays');
  if (depth > MAX_DEPTH) throw new RangeError(`fields are nested more than ${MAX_DEPTH} deep`);
  for (const field of fields) checkDepth(field?.children ?? [], depth + 1);
}

/**
 * @param {string | ArrayBuffer | ArrayBufferView} input
 * @param {DecodeOptions} options
 * @returns {Row[]}
 */
export function decode(input, options = {}) {
  return decodeRows(bytesOf(input), complete(options));
}

/**
 * @param {FrameToEncode} frame
 * @param {EncodeOptions} options
 * @returns {Uint8Array}
 */
export function encode({ protocol, fields }, options = {}) {
  if (typeof protocol !== 'string') throw new TypeError('the frame needs a protocol; noise and events have none');
  checkDepth(fields, 0);
  return encodeFields(protocol, fields, complete(options));
}
