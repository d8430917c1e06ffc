import type { Picture } from '../../../../worlds/scene.js';
import { element } from '../dom.js';
import type { PanelView } from './view.js';

/** The rows that have not arrived are tinted, so that the picture's whole size shows. */
const MISSING = [128, 128, 128, 40];

export function pictureView(): PanelView<Picture> {
  const canvas = element('canvas', { role: 'img', 'aria-label': 'A picture' });
  return {
    element: element('div', { class: 'fills' }, canvas),
    show({ width, height, rgb }) {
      [canvas.width, canvas.height] = [width, height];
      if (!(width > 0 && height > 0)) return;
      const image = new ImageData(width, height);
      for (let n = 0; n < image.data.length; n++) {
        const [pixel, channel] = [n >> 2, n & 3];
        const hasArrived = 3 * pixel < rgb.length;
        image.data[n] =
          (hasArrived ? (channel < 3 ? rgb[3 * pixel + channel] : 255) : MISSING[channel]) ?? 0;
      }
      canvas.getContext('2d')?.putImageData(image, 0, 0);
    },
  };
}
