// The reasons why some mutants outlive the vectors.
import { JsonDocument } from '#dist/files/json-document.js';
import { displayPath } from '#dist/files/paths.js';
import { list, object, oneOfWords, requireValid, TEXT, validator } from '#dist/files/schema.js';
import { readText } from '#dist/files/text.js';
import { InputError } from '#dist/files/errors.js';
import { RULES, type RuleId } from '#dist/rules/catalogue.js';

/**
 * - `equivalent`: no caller that keeps to the ABI sees a change.
 * - `permitted`: the change shows, and no rule forbids it.
 * - `gap`: a real fault that the rules or the vector format cannot express. It counts against the score.
 * - `missed`: a real fault that a vector could show. It counts against the score until one does.
 */
export const KINDS = ['equivalent', 'permitted', 'gap', 'missed'] as const;

export interface Label {
  readonly kind: (typeof KINDS)[number];
  /** The rule that permits it, if one does. */
  readonly rule?: RuleId;
  readonly reason: string;
}

const PERMITTING = RULES.filter(({ level }) => level === 'open' || level === 'robustness').map(({ id }) => id);
const GROUP = object({ kind: oneOfWords(KINDS), rule: oneOfWords(PERMITTING), reason: TEXT, mutants: list(TEXT, 1) }, [
  'kind',
  'reason',
  'mutants',
]);

/** By the mutant's key. */
export function loadLabels(path: string): Map<string, Label> {
  const document = new JsonDocument(displayPath(path), readText(path));
  requireValid(document, validator(list(GROUP)));
  const labels = new Map<string, Label>();
  for (const [group, { mutants, ...label }] of (document.value as (Label & { mutants: string[] })[]).entries()) {
    for (const [index, key] of mutants.entries()) {
      if (labels.has(key))
        throw new InputError([document.diagnostic([group, 'mutants', index], 'this mutant has a label already')]);
      labels.set(key, label);
    }
  }
  return labels;
}
