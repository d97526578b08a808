import type { VectorJson } from './format.js';

/** JSON on one line, spaced as people write it. */
function oneLine(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(oneLine).join(', ')}]`;
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  const members = Object.entries(value).filter(([, item]) => item !== undefined);
  return members.length === 0
    ? '{}'
    : `{ ${members.map(([key, item]) => `${JSON.stringify(key)}: ${oneLine(item)}`).join(', ')} }`;
}

/** The text of a file that holds one vector, with a line for each step. */
export function formatVectorFile({ steps, ...head }: VectorJson): string {
  const headLines = Object.entries(head).flatMap(([key, value]) =>
    value === undefined ? [] : `      "${key}": ${oneLine(value)},`,
  );
  const stepLines = steps.map((step) => `        ${oneLine(step)}`).join(',\n');
  return [
    '{',
    '  "format": 1,',
    '  "vectors": [',
    '    {',
    ...headLines,
    '      "steps": [',
    stepLines,
    '      ]',
    '    }',
    '  ]',
    '}',
    '',
  ].join('\n');
}
