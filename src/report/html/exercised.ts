// Which tests a fuzz run got the driver to accept.
import { FIELDS } from '../../ndis/fields.js';
import { OPERATOR_NAMES } from '../../ndis/filter.js';
import type { FuzzReport } from '../../session/fuzz.js';
import { plural } from '../text.js';
import { markup, type Content } from './markup.js';
import { code, table } from './parts.js';

export function exercisedSection({ exercised, coverage }: FuzzReport): Content {
  const rows = FIELDS.map(({ name }) => [
    code(name),
    ...OPERATOR_NAMES.map((operator) => exercised.fields[name]?.[operator] ?? '–'),
  ]);
  const guidance = coverage
    ? `Coverage guided the run: ${plural(coverage.points, 'edge')} or blocks; ${plural(coverage.plans, 'scenario')} kept, ${coverage.loaded} read from the corpus.`
    : 'Coverage did not guide the run.';
  return markup`<p>Tests in filters that the driver accepted. ${guidance}</p>${table(['Field', ...OPERATOR_NAMES], rows)}`;
}
