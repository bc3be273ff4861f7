// Measures the command line as whole processes, and checks each answer.
// Usage: node benches/native.js BINARY [peer|indexing|text|stream|detection]...
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { appendFileSync, chmodSync, copyFileSync, mkdtempSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { PLANTED_EVERY, baySerialFrame, writeBaySerial, writeBayeosPcap } from './captures.js';
import { PROTOCOLS, randomBytes } from './traffic.js';

const MB = 1e6;
const PEER_FRAMES = 561_000;
const NOBODY = 65534;
/** Frames and checks every row, but lets none through: no input here has directions. */
const INDEX_ONLY = ['--check', '--filter', 'direction', '--output', 'stats'];

const [binary, ...chosen] = process.argv.slice(2);
const folder = mkdtempSync(join(tmpdir(), 'framescope-bench-'));
const decode = (path, ...options) => [resolve(binary), 'decode', path, ...options];
const shown = (number, digits = 0) => number.toLocaleString('en', { minimumFractionDigits: digits, maximumFractionDigits: digits });
const verdict = (holds) => (holds ? 'met' : 'MISSED');

function saved(name, bytes) {
  writeFileSync(join(folder, name), bytes);
  return join(folder, name);
}

/** Runs a command, and gives its output and its processor time in seconds, which other programs disturb least. */
function run(command, options = {}) {
  const env = { PATH: process.env.PATH, HOME: folder, LC_ALL: 'C', TIMEFORMAT: '%3U %3S' };
  const { status, stdout, stderr } = spawnSync('bash', ['-c', 'time "$@"', 'bash', ...command], { encoding: 'utf8', env, cwd: folder, ...options });
  assert.ok(status === 0 || (status === 1 && command.includes('--check')), `${command.join(' ')}: ${stderr}`);
  const lines = stderr.trimEnd().split('\n');
  const [user, system] = lines.pop().split(' ').map(Number);
  return { isClean: status === 0, stdout, notices: lines, seconds: Math.max(user + system, 0.001) };
}

/** The fastest run of each command. They take turns, so that a slow spell of the machine hits them alike. */
function fastestInTurn(rounds, commands) {
  const runs = Array.from({ length: rounds }, () => commands.map((command) => run(command)));
  return commands.map((_, at) => runs.map((round) => round[at]).sort((one, other) => one.seconds - other.seconds)[0]);
}

const fastest = (runs, command) => fastestInTurn(runs, [command])[0];

function withMemory(command, options) {
  const result = run(['time', '--format', '%M', ...command], options);
  return { ...result, megabytes: Number(result.notices.at(-1)) * 1024 / MB };
}

function table(title, headings, rows) {
  const widths = headings.map((heading, at) => Math.max(heading.length, ...rows.map((row) => row[at].length)));
  const line = (cells) => cells.map((cell, at) => (at ? cell.padStart(widths[at]) : cell.padEnd(widths[at]))).join('  ').trimEnd();
  console.log(['', title, ...[headings, ...rows].map(line)].join('\n'));
}

function peer() {
  const [raw, pcap, dissector] = ['serial.bin', 'frames.pcap', 'bayeos.lua'].map((name) => join(folder, name));
  const { planted } = writeBaySerial(raw, PEER_FRAMES);
  writeBayeosPcap(pcap, PEER_FRAMES);
  copyFileSync(new URL('bayeos.lua', import.meta.url), dissector);
  // Wireshark runs no Lua for root.
  const user = process.getuid() === 0 ? { uid: NOBODY, gid: NOBODY } : {};
  for (const path of [folder, pcap, dissector]) chmodSync(path, 0o755);
  const fields = ['-Y', 'bayeos.float > 1e9', '-T', 'fields', '-e', 'frame.number'];
  const tshark = withMemory(['tshark', '-n', '-r', pcap, '-X', `lua_script:${dissector}`, ...fields], user);
  const matches = Array.from({ length: planted }, (_, at) => at * PLANTED_EVERY);
  assert.deepEqual(tshark.stdout.trim().split('\n').map((number) => number - 1), matches);

  const row = (name, { seconds, megabytes }, goal) => [
    name, shown(seconds, 3), shown(PEER_FRAMES / seconds), shown(megabytes), shown(tshark.seconds / seconds), goal,
  ];
  const ours = (name, path) => {
    const filtered = (output) => decode(path, '--filter', 'sample > 1e9', '--output', output);
    assert.deepEqual(run(filtered('jsonl')).stdout.trim().split('\n').map((line) => JSON.parse(line).index), matches);
    const { seconds } = fastest(7, filtered('stats'));
    return row(name, { ...withMemory(filtered('stats')), seconds }, verdict(tshark.seconds / seconds >= 100));
  };
  table(
    `Finding the ${planted} frames with a sample over 1e9 among ${shown(PEER_FRAMES)} (target: 100 times tshark)`,
    ['Program and input', 's', 'frames/s', 'peak MB', 'times tshark', 'target'],
    [row('tshark with Lua, pcap', tshark, ''), ours('framescope, BaySerial stream', raw), ours('framescope, the same pcap', pcap)],
  );
}

function indexing() {
  const rows = PROTOCOLS.flatMap(({ name, id, target, usual, worst, options = [] }) => {
    const size = target * MB / 5;
    const inputs = [usual(size), ...Object.values(worst).flatMap((bytesOf) => [bytesOf(size), bytesOf(size / 4)])];
    const commands = inputs.map((bytes, at) => decode(saved(`${at}.bin`, bytes), '--protocol', id, '--input', 'raw', ...options, ...INDEX_ONLY));
    const [common, ...others] = fastestInTurn(7, commands).map((result, at) => ({ ...result, rate: inputs[at].length / MB / result.seconds }));
    assert.ok(common.isClean, `${name}: ${common.notices}`);
    const hard = Object.keys(worst).map((kind, at) => {
      const [{ seconds, rate }, quarter] = others.slice(2 * at);
      return [`  ${kind}`, shown(rate, 1), shown(common.rate / rate, 1), shown(seconds / quarter.seconds, 1), verdict(rate >= common.rate / 10)];
    });
    return [[name, shown(common.rate, 1), '', '', verdict(common.rate >= target)], ...hard];
  });
  const headings = ['Input', 'MB/s', 'times slower', 'time for 4 times the bytes', 'target'];
  table('Framing and checking (target: 150 MB/s, 10 for TURAG, and worst cases at most 10 times slower)', headings, rows);
}

function text() {
  const frames = Array.from({ length: 170_000 }, (_, number) => baySerialFrame(number).toString('hex'));
  const pairs = (digits, before, after) => digits.replace(/../g, `${before}$&${after}`);
  const layouts = {
    'a frame on each line': (digits) => `${pairs(digits, '', ' ')}\n`,
    'one line of pairs': (digits) => pairs(digits, '', ' '),
    'one run of digits': (digits) => digits,
    '0x and commas': (digits) => `${pairs(digits, '0x', ', ')}\n`,
  };
  const rows = Object.entries(layouts).map(([name, layout]) => {
    const pieces = frames.slice(0, Math.ceil(10 * MB / layout(frames[1]).length)).map(layout);
    const { stdout, seconds } = fastest(5, decode(saved('capture.txt', pieces.join('')), ...INDEX_ONLY));
    assert.ok(stdout.includes(`of ${shown(pieces.length)} frames`), stdout);
    return [name, shown(seconds * 1000), verdict(seconds < 0.2)];
  });
  table('Reading and decoding 10 MB of hex text (target: 200 ms)', ['Layout', 'ms', 'target'], rows);
}

function stream() {
  const [piece, path] = [PROTOCOLS[0].usual(20 * MB), saved('capture.bin', '')];
  while (statSync(path).size < 1000 * MB) appendFileSync(path, piece);
  const piped = ['sh', '-c', 'cat "$0" | "$@"', path, ...decode('-', ...INDEX_ONLY)];
  const rows = Object.entries({ file: decode(path, ...INDEX_ONLY), pipe: piped }).map(([name, command]) => {
    const { isClean, notices, seconds, megabytes } = withMemory(command);
    assert.ok(isClean && notices.join().includes(`${shown(statSync(path).size)} bytes`), notices.join('\n'));
    return [name, shown(seconds, 1), shown(megabytes), verdict(megabytes < 100)];
  });
  table('Streaming 1 GB of BaySerial (target: 100 MB of memory)', ['From', 's', 'peak MB', 'target'], rows);
}

function detection() {
  const milliseconds = (bytes, name, ...options) => {
    const { notices, seconds } = fastest(7, decode(saved('capture', bytes), ...options, ...INDEX_ONLY));
    assert.ok(notices.join().includes(name), notices.join('\n'));
    return shown(seconds * 1000);
  };
  const row = (name, id, bytesOf, expected) => {
    const [paste, large] = [bytesOf(400).toString('hex'), bytesOf(MB)];
    const given = id ? milliseconds(large, '', '--protocol', id) : '';
    return [name, milliseconds(paste, expected), milliseconds(large, expected), given];
  };
  const rows = PROTOCOLS.map(({ name, id, usual }) => row(name, id, usual, id === 'bayeos' ? 'BayEOS' : name));
  rows.push(row('random bytes', null, randomBytes, 'no known protocol'));
  table('Detecting and decoding, in ms', ['Input', '400 bytes of hex', '1 MB raw', 'with --protocol'], rows);
}

const SECTIONS = { peer, indexing, text, stream, detection };
try {
  console.log(`${cpus()[0].model}, ${cpus().length} cores. Times are processor time of the whole process.`);
  for (const name of chosen.length > 0 ? chosen : Object.keys(SECTIONS)) {
    assert.ok(name in SECTIONS, `there is no section "${name}"; there are ${Object.keys(SECTIONS).join(', ')}`);
    SECTIONS[name]();
  }
} finally {
  rmSync(folder, { recursive: true });
}
