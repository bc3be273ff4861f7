// Measures live capture through Chromium's real Web Serial on a pseudo-terminal, against the site in dist/.
// Usage: node benches/live.js [SECONDS]
import { setTimeout as sleep } from 'node:timers/promises';
import { browserWithAdapter } from '../tests/browser/support/adapter.js';
import { baySerial, dataFrame } from '../tests/browser/support/bayeos.js';
import { partsOf } from '../tests/browser/support/fixtures.js';
import { connect } from '../tests/browser/support/live.js';
import { serveSite } from '../tests/browser/support/site.js';

const BYTES_PER_SECOND = 1_200_000;
const LATENCY_FRAMES = 100;
/** How long the count may stand still before missing frames count as lost. */
const PATIENCE_MILLIS = 10_000;

const seconds = Number(process.argv[2] ?? 60);
if (!(seconds > 0)) {
  console.error('Usage: node benches/live.js [SECONDS]');
  process.exit(2);
}

const packet = (number) => baySerial(dataFrame([number, 21.5, 1013.25, 0.5, 48, 3.3]));
const numberBefore = (text, word) => Number(text.match(new RegExp(`([\\d,]+) ${word}`))?.[1].replaceAll(',', '') ?? 0);

/** From a frame's last byte to its row in the document, at ten frames a second. In order, shortest first. */
async function latencies(app, device) {
  await app.page.evaluate(() => {
    window.shownAt = [];
    window.watch = new MutationObserver(() => {
      while (document.querySelector(`[data-row="${window.shownAt.length}"]`)) window.shownAt.push(Date.now());
    });
    window.watch.observe(document.body, { childList: true, subtree: true });
  });
  const sentAt = [];
  for (let number = 0; number < LATENCY_FRAMES; number++) {
    sentAt.push(Date.now());
    device.send(packet(number));
    await sleep(100);
  }
  await app.row(LATENCY_FRAMES - 1).waitFor();
  const shownAt = await app.page.evaluate(() => {
    window.watch.disconnect();
    return window.shownAt;
  });
  if (shownAt.length !== LATENCY_FRAMES) throw new Error(`only ${shownAt.length} of ${LATENCY_FRAMES} rows were seen`);
  return sentAt.map((time, number) => shownAt[number] - time).sort((a, b) => a - b);
}

async function flood(app, device) {
  const packets = Array.from({ length: 100 }, (_, number) => packet(number));
  const block = Buffer.concat(packets);
  await app.page.evaluate(() => {
    window.longest = 0;
    const note = (tasks) => tasks.getEntries().forEach((task) => { window.longest = Math.max(window.longest, task.duration); });
    new PerformanceObserver(note).observe({ type: 'longtask' });
  });
  const [start, blocks] = [Date.now(), Math.ceil(seconds * BYTES_PER_SECOND / block.length)];
  for (let sent = 0; sent < blocks; await sleep(2)) {
    const due = Math.min(blocks, (Date.now() - start) / 1000 * BYTES_PER_SECOND / block.length);
    for (; sent < due; sent++) device.send(block);
  }

  const [sentAt, frames] = [Date.now(), blocks * packets.length];
  const intactIn = (status) => numberBefore(status, 'frame') - numberBefore(status, 'bad') - LATENCY_FRAMES;
  let [intact, movedAt] = [0, sentAt];
  while (intact < frames && Date.now() - movedAt < PATIENCE_MILLIS) {
    const count = intactIn(await app.status.textContent());
    if (count !== intact) [intact, movedAt] = [count, Date.now()];
    await sleep(20);
  }
  const bytes = blocks * block.length;
  const longest = await app.page.evaluate(() => window.longest);
  return { bytes, frames, lost: Math.round((frames - intact) * bytes / frames), lag: movedAt - sentAt, longest };
}

const site = await serveSite();
const { context, device, close } = await browserWithAdapter(site.origin);
try {
  const app = partsOf(await context.newPage());
  await app.page.goto(site.url);
  await connect(app, '0403:6001');
  const times = await latencies(app, device);
  const { bytes, frames, lost, lag, longest } = await flood(app, device);
  const share = (part) => times[Math.ceil(part * times.length) - 1];
  console.log(`Sent:               ${bytes} bytes in ${frames} frames over ${seconds} s`);
  console.log(`Bytes lost:         ${lost}`);
  // A pseudo-terminal holds its sender up where a real line would overrun, so falling behind shows here.
  console.log(`Behind at the end:  ${lag} ms`);
  console.log(`Longest task:       ${longest ? longest.toFixed(0) : 'under 50'} ms`);
  console.log(`Last byte to row:   ${share(0.5)} ms median, ${share(0.95)} ms at 95%, ${share(1)} ms at worst`);
} finally {
  await close();
  site.close();
}
