// The baseline file: the failures that a team knows of, and the vectors that ran when it was written.
import { JsonDocument } from '../files/json-document.js';
import { packageVersion } from '../files/package.js';
import { displayPath } from '../files/paths.js';
import {
  DRAFT,
  FORMAT_1,
  list,
  object,
  oneOfWords,
  requireValid,
  TEXT,
  validator,
  type Schema,
} from '../files/schema.js';
import { InputError } from '../files/errors.js';
import { readText } from '../files/text.js';
import { modeName, MODES } from '../ndis/versions.js';
import { RULES, type RuleId } from '../rules/catalogue.js';

export interface KnownFailure {
  readonly id: string;
  /** Without one, the vector may fail by any rule. */
  readonly rule?: RuleId;
  readonly reason: string;
}

export interface KnownFinding {
  readonly rule: RuleId;
  /** As `Finding.detail`. */
  readonly detail?: string;
  readonly reason: string;
}

export interface Baseline {
  /** The release of ndis-conform by whose rules it was written. */
  readonly release?: string;
  readonly knownFailures: readonly KnownFailure[];
  readonly knownFindings: readonly KnownFinding[];
  /** Ids of the vectors that ran. One that is skipped now has lost a capability. */
  readonly ran: readonly string[];
  /** Names of the modes that were fuzzed. */
  readonly fuzzed?: readonly string[];
}

export const EMPTY_BASELINE: Baseline = { release: packageVersion(), knownFailures: [], knownFindings: [], ran: [] };

const RULE: Schema = { ...oneOfWords(RULES.map(({ id }) => id)), title: 'the id of a rule' };
const REASON: Schema = { type: 'string', pattern: '\\S', title: 'a reason' };

export const BASELINE_SCHEMA: Schema = {
  $schema: DRAFT,
  ...object(
    {
      $schema: TEXT,
      format: FORMAT_1,
      release: TEXT,
      knownFailures: list(object({ id: TEXT, rule: RULE, reason: REASON }, ['id', 'reason'])),
      knownFindings: list(object({ rule: RULE, detail: TEXT, reason: REASON }, ['rule', 'reason'])),
      ran: list(TEXT),
      fuzzed: list(oneOfWords(MODES.map(modeName))),
    },
    ['format'],
  ),
};

const findMistake = validator(BASELINE_SCHEMA);

export function readBaseline(path: string): Baseline {
  const document = new JsonDocument(displayPath(path), readText(path));
  requireValid(document, findMistake);
  const baseline = { ...EMPTY_BASELINE, release: undefined, ...(document.value as Partial<Baseline>) };
  const ids = new Set<string>();
  for (const [index, { id }] of baseline.knownFailures.entries()) {
    if (ids.has(id))
      throw new InputError([document.diagnostic(['knownFailures', index, 'id'], `duplicate id "${id}"`)]);
    ids.add(id);
  }
  return baseline;
}

/** Sorted, with an entry to a line, so that a change reads well in a review. */
export function formatBaseline({ release, knownFailures, knownFindings, ran, fuzzed, ...rest }: Baseline): string {
  const lines = (items: readonly unknown[]): string =>
    items.length === 0
      ? '[]'
      : `[\n${items
          .map((item) => `    ${JSON.stringify(item)}`)
          .sort()
          .join(',\n')}\n  ]`;
  const head = Object.entries({ ...rest, format: 1, ...(release && { release }) }).map(
    ([key, value]) => `  "${key}": ${JSON.stringify(value)}`,
  );
  const lists = Object.entries({ knownFailures, knownFindings, ran, ...(fuzzed && { fuzzed }) }).map(
    ([key, items]) => `  "${key}": ${lines(items)}`,
  );
  return `{\n${[...head, ...lists].join(',\n')}\n}\n`;
}
