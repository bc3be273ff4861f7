// Loads the WebAssembly module and starts the page.
import init, { mountPage } from './framescope-page.js';
import { workOffline } from './offline.js';

try {
  document.documentElement.dataset.theme = localStorage.getItem('framescope.v1.theme') ?? '';
} catch {
  // Without storage, the theme follows the system.
}

const loaded = init();
workOffline(loaded).catch((error) => console.warn('Framescope will not work offline:', error));

const root = /** @type {HTMLElement} */ (document.getElementById('app'));
try {
  await loaded;
  mountPage(root);
} catch (error) {
  root.firstElementChild?.replaceChildren(`Framescope could not start: ${error}`);
}
