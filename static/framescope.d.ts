export type Protocol = 'bayeos' | 'kena' | 'sensorlink' | 'turag' | 'wilow';

export type Role = 'framing' | 'address' | 'length' | 'control' | 'time' | 'payload' | 'checksum' | 'reserved';

/**
 * A number is an enum's code, a time's raw count, or a measurement scaled to its unit. A string is text, opaque bytes
 * as hex, an integer past 2^53, or "NaN", "inf" or "-inf".
 */
export type Value = number | string | boolean;

/** Encoding reads only these keys of a field. */
export interface FieldToEncode {
  id: string;
  value?: Value;
  children?: FieldToEncode[];
}

export interface Field extends FieldToEncode {
  label: string;
  role: Role;
  /** Counts from the start of the row. */
  offset: number;
  /** Bit fields share their bytes; derived fields have none. */
  length: number;
  value: Value;
  /** For people. A password is masked here, but not in `value`. */
  display: string;
  unit: string | null;
  children: Field[];
}

export interface Sample {
  /** The device: an origin, MAC or address. */
  source: string;
  channel: string;
  value: Value;
  unit: string | null;
  time: string | null;
}

export interface Diagnostic {
  id: string;
  severity: 'error' | 'warning' | 'note';
  message: string;
  offset: number;
  length: number;
}

/** One frame, or one stretch of anything else. Rows tile the capture. */
export interface Row {
  index: number;
  kind: 'frame' | 'noise' | 'idle' | 'event';
  protocol: Protocol | null;
  offset: number;
  length: number;
  hex: string;
  /** Whether no diagnostic is an error. */
  valid: boolean;
  summary: string;
  /** RFC 3339, in UTC unless the source gives no zone. */
  time: string | null;
  /** Seconds, where the source gives a time but no date. */
  elapsed?: number;
  direction: 'rx' | 'tx' | null;
  topic: string | null;
  fields: Field[];
  samples: Sample[];
  diagnostics: Diagnostic[];
}

export interface FrameToEncode {
  protocol: Protocol | null;
  fields: FieldToEncode[];
}

export interface EncodeOptions {
  /** Such as `{ 'turag.checksum': 'xor' }`. */
  settings?: Record<string, string | number>;
}

export interface DecodeOptions extends EncodeOptions {
  /** Detected by default. */
  protocol?: Protocol | 'auto';
  /** The id of an input format, such as "raw" or "hex". Detected by default. */
  input?: string;
  /** Keeps only the rows that match, such as "sample > 30". */
  filter?: string;
}

/**
 * Decodes text in any format that the page accepts, or the bytes of a file. A bad frame is a row with diagnostics;
 * input or options that cannot be read throw an Error that names the place.
 */
export function decode(input: string | ArrayBuffer | ArrayBufferView, options?: DecodeOptions): Row[];

/**
 * Encodes one frame, such as a decoded row with changed values. Lengths, escapes and checksums are computed afresh.
 * A value that does not fit throws an Error that names its field.
 */
export function encode(frame: FrameToEncode, options?: EncodeOptions): Uint8Array;
