// A frame, layer by layer and byte by byte, beside what the driver indicated for it.
import type { Failure } from '../../runner/result.js';
import { plural } from '../text.js';
import { align, type Alignment, type Lane } from './alignment.js';
import { layersOf, type Layer } from './layers.js';
import { markup, type Content, type Markup } from './markup.js';

const WIDTH = 16;
/** A long frame shows its headers, its end, and the first rows that differ. */
const FIRST_ROWS = 8;
const DIFFERING_ROWS = 6;

function rowsToShow(lane: Lane, other = lane): number[] {
  const starts = Array.from(
    { length: Math.ceil(Math.max(lane.length, other.length) / WIDTH) },
    (_, row) => row * WIDTH,
  );
  const bytesAt = (side: Lane, start: number): string => side.slice(start, start + WIDTH).join();
  const differing = starts.slice(FIRST_ROWS).filter((start) => bytesAt(lane, start) !== bytesAt(other, start));
  return [...new Set([...starts.slice(0, FIRST_ROWS), ...differing.slice(0, DIFFERING_ROWS), ...starts.slice(-1)])];
}

/** Offsets are the side's own, so they leave a gap out. */
function dump(caption: string, bytes: Uint8Array, lane: Lane, other?: Lane): Markup {
  const layers = layersOf(bytes);
  const gap = lane.indexOf(undefined);
  const offsetOf = (at: number): number => (gap < 0 || at < gap ? at : Math.max(gap, at - 4));
  const rows = rowsToShow(lane, other).filter((start) => start < lane.length);
  const lines = rows.map((start, index) => {
    const runs: { style: Layer['kind'] | 'differs' | 'gap'; words: string[] }[] = [];
    for (const [column, byte] of lane.slice(start, start + WIDTH).entries()) {
      const at = start + column;
      // A tag that the other side lacks keeps its colour: removing one is no fault.
      const differs = other && (at >= other.length || (other[at] !== undefined && other[at] !== byte));
      const style =
        byte === undefined ? 'gap' : differs ? 'differs' : layers.find(({ end }) => offsetOf(at) < end)!.kind;
      if (runs.at(-1)?.style !== style) runs.push({ style, words: [] });
      runs.at(-1)!.words.push(byte?.toString(16).padStart(2, '0') ?? '--');
    }
    const spans = runs.map(({ style, words }) =>
      style === 'differs'
        ? markup` <mark>${words.join(' ')}</mark>`
        : markup` <span class="${style}">${words.join(' ')}</span>`,
    );
    const skipped = index > 0 && start - rows[index - 1]! > WIDTH;
    return markup`${skipped && '    ⋮\n'}<i>${String(offsetOf(start)).padStart(5)}</i>${spans}\n`;
  });
  return markup`<figure><figcaption>${caption}, ${plural(bytes.length, 'byte')}</figcaption><pre>${lines}</pre></figure>`;
}

function describeDifference({ received, indicated, gap, changed }: Alignment, tagged: boolean): string {
  const longer = indicated.length - received.length;
  const parts = [
    gap && `a tag was ${gap.tag} at byte ${gap.at}`,
    changed > 0 && `${plural(changed, 'byte')} changed`,
    longer !== 0 && `${plural(Math.abs(longer), 'byte')} ${longer > 0 ? 'added' : 'missing'} at the end`,
  ].filter(Boolean);
  return parts.length > 0
    ? `Difference: ${parts.join('; ')}.`
    : `No byte differs${tagged ? ': the tag is still in the data' : ''}.`;
}

function layerTable(layers: readonly Layer[]): Markup {
  const rows = layers.map(
    ({ kind, name, start, end, text }) =>
      markup`<tr><th scope="row"><span class="${kind}">${name}</span></th><td>${`${start}–${end - 1}`}</td><td>${text}</td></tr>`,
  );
  return markup`<figure><figcaption>Layers</figcaption><table class="layers">${rows}</table></figure>`;
}

export function frameView(failure: Failure): Content {
  const received = failure.frame && Buffer.from(failure.frame.hex, 'hex');
  const indicated = failure.indicated === undefined ? undefined : Buffer.from(failure.indicated, 'hex');
  const only = received ?? indicated;
  if (!only) return undefined;
  const layers = layersOf(only);
  if (!received || !indicated)
    return markup`<div class="frame">${layerTable(layers)}<div>${dump(received ? 'Received' : 'Indicated', only, [...only])}</div></div>`;
  const alignment = align(received, indicated);
  return markup`<div class="frame">${layerTable(layers)}<div>
    ${dump('Received', received, alignment.received, alignment.indicated)}
    ${dump('Indicated', indicated, alignment.indicated, alignment.received)}
    <p>${describeDifference(alignment, layers[1]?.kind === 'tag')}</p></div></div>`;
}
