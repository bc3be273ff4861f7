// Loads the WebAssembly module and starts the page.
import init, { mountPage } from './framescope-page.js';

try {
  document.documentElement.dataset.theme = localStorage.getItem('framescope.v1.theme') ?? '';
} catch {
  // Without storage, the theme follows the system.
}

const root = document.getElementById('app');
try {
  await init();
  mountPage(root);
} catch (error) {
  root.querySelector('p').textContent = `Framescope could not start: ${error.message}`;
}
