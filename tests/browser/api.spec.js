import { pathToFileURL } from 'node:url';
import { baySerial, dataFrame } from './support/bayeos.js';
import { expect, test } from './support/fixtures.js';
import { DIST } from './support/site.js';

const api = () => import(pathToFileURL(`${DIST}/framescope.js`));

test('decode gives plain rows in a page', async ({ app, site }) => {
  const [row] = await app.page.evaluate(async (url) => (await import(url)).decode('01 24 09', { protocol: 'bayeos' }), `${site.url}framescope.js`);
  expect(row).toMatchObject({
    index: 0, kind: 'frame', protocol: 'bayeos', offset: 0, length: 3, hex: '012409', valid: true, summary: 'Data: 1 = 9',
    time: null, direction: null, topic: null, diagnostics: [],
    samples: [{ source: '', channel: '1', value: 9, unit: null, time: null }],
  });
  expect(row.fields[0]).toEqual({
    id: 'bayeos.type', label: 'Frame type', role: 'control', offset: 0, length: 1, value: 1, display: 'Data', unit: null, children: [],
  });
});

test('an edited row encodes with a fresh checksum in Node', async () => {
  const { decode, encode } = await api();
  const [row] = decode(baySerial(dataFrame([21.5])));
  const all = (fields) => fields.flatMap((field) => [field, ...all(field.children)]);
  all(row.fields).find((field) => field.id === 'bayeos.value').value = -4;
  expect(Buffer.from(encode(row))).toEqual(baySerial(dataFrame([-4])));
});

test('settings and filters apply', async () => {
  const { decode } = await api();
  const options = { protocol: 'turag', settings: { 'turag.checksum': 'xor' }, filter: 'valid && index == 1' };
  expect(decode('05 05\n85 85', options).map((row) => row.hex)).toEqual(['8585']);
});

test('numbers at the edge of what JavaScript holds survive', async () => {
  const { decode } = await api();
  const values = (hex) => JSON.stringify(decode(`0c ${hex} 01 24 09`, { protocol: 'bayeos' })[0].fields);
  expect(values('00 00 00 00 00 00 20 00')).toContain('"value":9007199254740992,');
  expect(values('01 00 00 00 00 00 20 00')).toContain('"value":"9007199254740993"');
});

test('a bad call throws, and the module lives on', async () => {
  const { decode, encode } = await api();
  const loop = { id: 'kena.text' };
  loop.children = [loop];
  expect(() => decode('FB FD 4O FE')).toThrow(/line 1/);
  expect(() => decode(42)).toThrow(/must be a string/);
  expect(() => decode('00', { protocl: 'kena' })).toThrow(/no option "protocl"/);
  expect(() => encode({ protocol: 'kena', fields: [{ id: 'kena.from', value: 300 }] })).toThrow(/kena\.from/);
  expect(() => encode({ protocol: 'kena', fields: [loop] })).toThrow(/nested/);
  expect(decode('FB F5 FE')).toHaveLength(1);
});
