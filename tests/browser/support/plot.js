// The plot's parts, and what is on its canvas.

export function plotOf(page) {
  return {
    panel: page.locator('.plot'),
    chart: page.getByRole('application', { name: 'Plot' }),
    canvas: page.locator('.plot[aria-busy=false] canvas'),
    readout: page.locator('.readout'),
    series: (name) => page.getByRole('group', { name: 'Series' }).getByRole('button', { name, exact: true }),
  };
}

/**
 * The box, in CSS pixels, around all that is blue on a canvas in the light theme, which is its first series. The names
 * at the right are left out. `peak` is how far across the topmost pixel is.
 */
export function firstSeriesOn(canvas) {
  return canvas.evaluate((element) => {
    const ratio = window.devicePixelRatio;
    const width = Math.round(element.width - 95 * ratio);
    const { data } = element.getContext('2d').getImageData(0, 0, width, element.height);
    const box = { left: Infinity, right: 0, top: Infinity, bottom: 0, peak: 0 };
    for (let at = 0; at < data.length; at += 4) {
      if (data[at + 2] - data[at] > 90) {
        const [x, y] = [((at / 4) % width) / ratio, Math.floor(at / 4 / width) / ratio];
        if (y < box.top) Object.assign(box, { top: y, peak: x });
        Object.assign(box, { left: Math.min(box.left, x), right: Math.max(box.right, x), bottom: y });
      }
    }
    return box;
  });
}
