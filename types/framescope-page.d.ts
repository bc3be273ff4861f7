// The exports of the module that wasm-bindgen generates, for checking the scripts in static/.
import type { FieldToEncode, Row } from './framescope.js';

export default function init(options?: { module_or_path: URL | Promise<Uint8Array> }): Promise<unknown>;
export function mountPage(root: Element): void;
export function decodeRows(input: Uint8Array, options: object): Row[];
export function encodeFields(protocol: string, fields: FieldToEncode[], options: object): Uint8Array;
