// Joins the JSON reports of shards into the report of the whole.
import { SetupError } from '../files/errors.js';
import { JsonDocument } from '../files/json-document.js';
import { displayPath } from '../files/paths.js';
import {
  BOOLEAN,
  FORMAT_1,
  integer,
  list,
  oneOfWords,
  requireValid,
  TEXT,
  validator,
  when,
  type Schema,
} from '../files/schema.js';
import { readText } from '../files/text.js';
import { addExercised, type Exercised } from '../fuzz/tally.js';
import { INTERFACES, modeName, NDIS_VERSIONS } from '../ndis/versions.js';
import { RULES } from '../rules/catalogue.js';
import type { Finding } from '../fuzz/findings/findings.js';
import type { FuzzReport } from '../session/fuzz.js';
import { summarise, type ReportHead, type RunReport } from '../session/run.js';
import { testedModes } from '../session/tested.js';
import type { Report } from './gate.js';

export interface Part {
  readonly file: string;
  readonly report: Report;
}

/** Later releases may add keys. */
function having(properties: Record<string, Schema>, optional: Record<string, Schema> = {}): Schema {
  return { type: 'object', properties: { ...properties, ...optional }, required: Object.keys(properties) };
}

const NUMBER: Schema = { type: 'number', title: 'a number' };
const RULE = oneOfWords(RULES.map(({ id }) => id));
const FAILURE = having({
  rule: when({ type: 'string' }, RULE, { type: 'null' }),
  action: TEXT,
  expected: TEXT,
  actual: TEXT,
  filters: list(having({ text: TEXT })),
});
const RESULT = having(
  {
    id: TEXT,
    title: TEXT,
    file: TEXT,
    interface: oneOfWords(INTERFACES),
    ndis: list(oneOfWords(NDIS_VERSIONS)),
    rules: list(RULE),
    seconds: NUMBER,
    verdict: oneOfWords(['pass', 'fail', 'warn', 'skip', 'error']),
  },
  { failure: FAILURE, reason: TEXT, output: TEXT },
);
const MODE = having({ interface: oneOfWords(INTERFACES), ndis: oneOfWords(NDIS_VERSIONS) });
const findMistake = validator({
  allOf: [
    having(
      {
        format: FORMAT_1,
        command: oneOfWords(['run', 'fuzz']),
        version: TEXT,
        started: TEXT,
        seconds: NUMBER,
        interrupted: BOOLEAN,
        target: having({ name: TEXT, modes: list(having({})) }),
      },
      { shard: having({ index: integer(1, 1e6), count: integer(1, 1e6) }), require: list(oneOfWords(INTERFACES)) },
    ),
    when(
      { properties: { command: { const: 'run' } } },
      having({ results: list(RESULT) }, { suites: { type: 'object', additionalProperties: NUMBER } }),
      having(
        {
          findings: list({ allOf: [RESULT, having({ rule: RULE }, { alsoBreaks: list(RULE) })] }),
          framesJudged: NUMBER,
          scenarios: NUMBER,
          requests: NUMBER,
          limits: list(TEXT),
          exercised: having({ rules: having({}), fields: having({}) }),
        },
        { tested: list(MODE), lacking: list(MODE) },
      ),
    ),
  ],
});

export function readReport(path: string): Part {
  const document = new JsonDocument(displayPath(path), readText(path));
  requireValid(document, findMistake);
  return { file: document.file, report: document.value as Report };
}

/** What the shards of one run have in common. A driver that each machine compiles for itself has no common hash. */
const SHARED: Record<string, (report: Report) => unknown> = {
  command: ({ command }) => command,
  'number of shards': ({ shard }) => shard?.count ?? 1,
  'release of ndis-conform': ({ version }) => version,
  driver: ({ target }) => (target.sha256 && !target.compiled ? target.sha256 : target.name),
  'selection of vectors': ({ shard }) => shard?.selection,
};

function checkParts(parts: readonly Part[]): void {
  const [first] = parts as [Part];
  const files = new Map<number, string>();
  for (const { file, report } of parts) {
    const difference = Object.entries(SHARED).find(([, of]) => of(report) !== of(first.report));
    if (difference) throw new SetupError(`${first.file} and ${file} are not of one run: the ${difference[0]} differs`);
    const index = report.shard?.index ?? 1;
    if (files.has(index)) throw new SetupError(`shard ${index} is given twice: ${files.get(index)} and ${file}`);
    files.set(index, file);
  }
  const count = first.report.shard?.count ?? 1;
  const missing = Array.from({ length: count }, (_, i) => i + 1).filter((index) => !files.has(index));
  if (missing.length > 0)
    throw new SetupError(
      `missing shard${missing.length > 1 ? 's' : ''}: ${missing
        .slice(0, 20)
        .map((index) => `${index}/${count}`)
        .join(', ')}`,
    );
}

function uniqueBy<T>(items: readonly T[], key: (item: T) => string): T[] {
  const seen = new Set<string>();
  return items.filter((item) => !seen.has(key(item)) && seen.add(key(item)));
}

function mergeHeads(reports: readonly Report[]): ReportHead {
  const gates = reports.flatMap(({ gate }) => gate ?? []);
  const problems = uniqueBy(
    gates.flatMap((gate) => gate.problems),
    ({ kind, id }) => `${kind} ${id}`,
  );
  return {
    format: 1,
    version: reports[0]!.version,
    target: reports[0]!.target,
    started: reports.map(({ started }) => started).sort()[0]!,
    seconds: Math.max(...reports.map(({ seconds }) => seconds)),
    interrupted: reports.some(({ interrupted }) => interrupted),
    gate: gates[0] && {
      baseline: gates[0].baseline,
      problems,
      corrections: gates.flatMap((gate) => gate.corrections ?? []),
    },
    require: reports[0]!.require,
  };
}

function mergeRuns(reports: readonly RunReport[]): RunReport {
  // Vectors were dealt out in turn, so taking them back in turn restores their order.
  const rounds = Math.max(...reports.map((report) => report.results.length));
  const results = Array.from({ length: rounds }, (_, round) =>
    reports.flatMap((report) => report.results[round] ?? []),
  ).flat();
  const suites: Record<string, number> = {};
  for (const [name, count] of reports.flatMap((report) => Object.entries(report.suites ?? {})))
    suites[name] = (suites[name] ?? 0) + count;
  return { command: 'run', ...mergeHeads(reports), summary: summarise(results), results, suites };
}

function mergeFuzzing(reports: readonly FuzzReport[]): FuzzReport {
  const sum = (key: 'scenarios' | 'framesJudged' | 'requests'): number =>
    reports.reduce((total, report) => total + report[key], 0);
  const exercised: Exercised = { rules: {}, fields: {} };
  for (const report of reports) addExercised(exercised, report.exercised);
  const all = reports.flatMap((report) => report.findings);
  const causeOf = ({ rule, detail, flaky }: Finding): string => `${rule} ${detail} ${flaky}`;
  const findings = uniqueBy(all, causeOf).map((finding) => ({
    ...finding,
    alsoBreaks: [
      ...new Set(all.flatMap((other) => (causeOf(other) === causeOf(finding) ? (other.alsoBreaks ?? []) : []))),
    ],
  }));
  const head = mergeHeads(reports);
  return {
    command: 'fuzz',
    ...head,
    gate: head.gate && {
      ...head.gate,
      problems: head.gate.problems.filter(
        ({ kind, id }) => kind !== 'new failure' || findings.some((finding) => finding.id === id),
      ),
    },
    seed: reports[0]!.seed,
    scenarios: sum('scenarios'),
    framesJudged: sum('framesJudged'),
    requests: sum('requests'),
    findings,
    exercised,
    tested: uniqueBy(reports.flatMap(testedModes), modeName),
    lacking: reports[0]!.lacking,
    brokeDown: reports.find(({ brokeDown }) => brokeDown)?.brokeDown,
    limits: [...new Set(reports.flatMap(({ limits }) => limits))],
    stoppedEarly: reports.find(({ stoppedEarly }) => stoppedEarly)?.stoppedEarly,
  };
}

/** Throws a {@link SetupError} if a shard is missing, doubled, or from another run. */
export function mergeReports(parts: readonly Part[]): Report {
  checkParts(parts);
  const reports = parts.map(({ report }) => report).sort((a, b) => (a.shard?.index ?? 1) - (b.shard?.index ?? 1));
  return reports[0]!.command === 'run' ? mergeRuns(reports as RunReport[]) : mergeFuzzing(reports as FuzzReport[]);
}
