// Pieces that several sections use.
import type { State } from '../standing.js';
import { markup, type Content, type Markup } from './markup.js';

const WORDS: Record<State, string> = {
  fail: 'failed',
  known: 'known failure',
  warn: 'warning',
  pass: 'passed',
  unseen: 'not seen',
  untested: 'untested',
};

export const INTERFACE_TITLES = { vmq: 'VMQ', sriov: 'SR-IOV', coalescing: 'Coalescing', basic: 'Basic' };

export function badge(state: State): Markup {
  return markup`<span class="badge ${state}">${WORDS[state]}</span>`;
}

export type Fact = readonly [label: string, value: Content];

/** Leaves out the facts that have no value. */
export function facts(rows: readonly Fact[]): Markup {
  const shown = rows.filter(([, value]) => value !== undefined && value !== false && value !== '');
  return markup`<dl>${shown.map(([label, value]) => markup`<dt>${label}</dt><dd>${value}</dd>`)}</dl>`;
}

export function code(text: string): Markup {
  return markup`<code>${text}</code>`;
}

/** Each row's first cell is its heading. */
export function table(head: readonly Content[], rows: readonly (readonly Content[])[]): Markup {
  const body = rows.map(
    ([first, ...cells]) =>
      markup`<tr><th scope="row">${first}</th>${cells.map((cell) => markup`<td>${cell}</td>`)}</tr>`,
  );
  return markup`<div class="scroll"><table>
    <thead><tr>${head.map((cell) => markup`<th scope="col">${cell}</th>`)}</tr></thead>
    <tbody>${body}</tbody></table></div>`;
}
