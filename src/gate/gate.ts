// Holds a report against a baseline.
import { packageVersion } from '../files/package.js';
import { modeName, type Mode } from '../ndis/versions.js';
import { isAdvice, type RuleId } from '../rules/catalogue.js';
import type { Result } from '../runner/result.js';
import type { Finding } from '../fuzz/findings/findings.js';
import type { FuzzReport } from '../session/fuzz.js';
import type { GateProblem, RunReport } from '../session/run.js';
import { testedModes } from '../session/tested.js';
import type { Vector } from '../vectors/format.js';
import type { Baseline, KnownFailure, KnownFinding } from './baseline.js';
import { correctionOf, formerName, isOlder, laterNames, mistookForVmq, noveltyOf } from './corrections.js';

export type Report = RunReport | FuzzReport;

/** Finds a vector by its id, whether or not the run selected it. */
export type Lookup = (id: string) => Vector | undefined;

function isBroken({ verdict }: Result): boolean {
  return verdict === 'fail' || verdict === 'warn';
}

function isFinding(result: Result): result is Finding {
  return 'scenario' in result;
}

export class Gate {
  private readonly failures: Map<string, KnownFailure>;
  private readonly ran: Set<string>;

  /** @param name The baseline's file, for reports. */
  constructor(
    readonly baseline: Baseline,
    readonly name: string,
  ) {
    this.failures = new Map(baseline.knownFailures.map((entry) => [entry.id, entry]));
    this.ran = new Set(baseline.ran);
  }

  /** The result with the baseline's reason, if it is a known failure. A limit of the host is never one. */
  mark<T extends Result>(result: T): T {
    if (!isBroken(result)) return { ...result, known: undefined };
    const correction = this.correctionOf(result);
    const entry = isFinding(result) ? this.entryForFinding(result) : this.entryFor(result);
    const known = entry?.reason ?? (correction && (this.failures.get(result.id)?.reason ?? correction));
    return { ...result, known, novelty: known === undefined ? noveltyOf(result, this.baseline) : undefined };
  }

  /** What is wrong with a result, by the baseline. */
  problemWith(result: Result): GateProblem | undefined {
    const { id, verdict, failure, reason } = result;
    const entry = this.failures.get(id);
    const problem = (kind: GateProblem['kind'], text: string): GateProblem => ({ kind, id, text });
    if (this.correctionOf(result)) return undefined;
    const { known, novelty } = this.mark(result);
    if (verdict === 'fail' && known === undefined) {
      const by = failure?.rule ?? (isFinding(result) ? result.rule : 'its own expectation');
      const text = entry ? `it was known to break ${entry.rule}, and now breaks ${by}` : `it breaks ${by}`;
      return problem('new failure', novelty ? `${text}; ${novelty}` : text);
    }
    if (entry && (verdict === 'pass' || (verdict === 'warn' && !this.entryFor(result)))) {
      return problem('unexpected pass', `it no longer fails as the baseline says: ${entry.reason}`);
    }
    return verdict === 'skip' && (entry ?? this.ran.has(id))
      ? problem('newly skipped', `it used to run, and now ${reason}`)
      : undefined;
  }

  apply<T extends Report>(report: T, find: Lookup): T {
    const results: readonly Result[] = report.command === 'run' ? report.results : report.findings;
    const problems = [
      ...results.flatMap((result) => this.problemWith(result) ?? []),
      ...(report.command === 'run' ? this.strayEntries(report, find) : this.lostModes(report, find)),
    ];
    const corrections = results.flatMap((result) => {
      const text = this.correctionOf(result);
      return text ? [{ id: result.id, text }] : [];
    });
    return {
      ...report,
      [report.command === 'run' ? 'results' : 'findings']: results.map((result) => this.mark(result)),
      gate: { baseline: this.name, problems, corrections },
    };
  }

  /** The baseline that this report passes. Reasons stay, and so does what concerns vectors outside the run. */
  updatedBy(report: Report, find: Lookup, reason?: string): Baseline {
    const reasonFor = ({ failure, reason: without }: Result): string =>
      reason ?? (failure ? `expected ${failure.expected}; actual ${failure.actual}` : without!);
    return report.command === 'fuzz' ? this.withFindings(report, reasonFor) : this.withResults(report, find, reasonFor);
  }

  /** That a random run did not meet a finding again shows nothing, so none is taken out. */
  private withFindings(report: FuzzReport, reasonFor: (result: Result) => string): Baseline {
    const { baseline } = this;
    const fresh = report.findings.filter((finding) => finding.verdict === 'fail' && !this.entryForFinding(finding));
    const entries = fresh.map((finding): KnownFinding => ({
      rule: finding.rule,
      detail: finding.detail || undefined,
      reason: reasonFor(finding),
    }));
    const lacking = (report.lacking ?? []).map(modeName);
    const fuzzed = [...(baseline.fuzzed ?? []), ...testedModes(report).map(modeName)].filter(
      (name) => !lacking.includes(name),
    );
    return { ...baseline, knownFindings: [...baseline.knownFindings, ...entries], fuzzed: [...new Set(fuzzed)] };
  }

  private withResults({ results, target }: RunReport, find: Lookup, reasonFor: (result: Result) => string): Baseline {
    const { baseline } = this;
    const ids = new Set(results.map(({ id }) => id));
    const isOutside = (id: string): boolean => !ids.has(id) && find(id) !== undefined;
    const entries = results.flatMap((result): KnownFailure[] => {
      const { id, verdict, failure } = result;
      const entry = isBroken(result) ? this.entryFor(result) : undefined;
      if (entry) return [entry];
      const corrected = isBroken(result) && this.correctionOf(result) ? this.failures.get(id) : undefined;
      return (corrected ?? verdict === 'fail')
        ? [{ id, rule: failure?.rule ?? undefined, reason: corrected?.reason ?? reasonFor(result) }]
        : [];
    });
    const outside = baseline.knownFailures.filter(({ id }) => isOutside(id));
    // Entries that this run did not judge may still have the older release's names.
    const upgrades = isOlder(baseline) && outside.length === 0;
    const renamed = baseline.knownFindings.flatMap((entry) =>
      laterNames(entry.rule)
        .filter((rule) => isAdvice(rule) || entries.some((known) => known.rule === rule))
        .map((rule) => ({ ...entry, rule })),
    );
    return {
      ...baseline,
      release: isOlder(baseline) && !upgrades ? undefined : packageVersion(),
      knownFailures: [...outside, ...entries],
      knownFindings: [...baseline.knownFindings, ...(upgrades ? renamed : [])],
      ran: [
        ...baseline.ran.filter(isOutside),
        ...results.filter(({ verdict }) => verdict !== 'skip').map(({ id }) => id),
      ],
      fuzzed: baseline.fuzzed?.filter((name) => target.modes.map(modeName).includes(name)),
    };
  }

  private strayEntries({ results }: RunReport, find: Lookup): GateProblem[] {
    const ids = new Set(results.map(({ id }) => id));
    return this.baseline.knownFailures
      .filter(({ id }) => !ids.has(id) && !find(id))
      .map(({ id }) => ({ kind: 'matches nothing', id, text: 'no vector has this id' }));
  }

  /** The modes in which there is nothing to fuzz, although the baseline saw filters there. */
  private lostModes({ lacking = [] }: FuzzReport, find: Lookup): GateProblem[] {
    const { fuzzed = [], ran } = this.baseline;
    const lacks = (mode: Mode): boolean => lacking.some((other) => modeName(other) === modeName(mode));
    // A vector of both versions may have run at either, so it tells only once both are gone.
    const provesLoss = (vector: Vector | undefined, mode: Mode): boolean =>
      vector?.interface === mode.interface &&
      vector.ndis.includes(mode.ndis) &&
      vector.ndis.every((ndis) => lacks({ ndis, interface: mode.interface })) &&
      vector.steps.some(({ setFilter }) =>
        setFilter?.fields.some(({ field, equal }) => field === 'mac.destination' && equal !== undefined),
      );
    return lacking.flatMap((mode): GateProblem[] => {
      const id = modeName(mode);
      const byVectors =
        !(mode.interface === 'vmq' && mistookForVmq(this.baseline)) &&
        ran.some((vector) => provesLoss(find(vector), mode));
      const past = byVectors
        ? 'its vectors used to run (`run --update-baseline` accepts the loss)'
        : 'it used to be fuzzed';
      return byVectors || fuzzed.includes(id)
        ? [{ kind: 'lost interface', id, text: `${past}, and now the driver has no filters there` }]
        : [];
    });
  }

  private correctionOf(result: Result): string | undefined {
    if (!isFinding(result)) return correctionOf(result, this.failures.get(result.id), this.baseline);
    const rule = this.entryForFinding(result)?.rule;
    return rule && rule !== result.rule ? `it was put down to ${rule}, and now breaks ${result.rule}` : undefined;
  }

  private entryFor({ id, failure }: Result): KnownFailure | undefined {
    const entry = this.failures.get(id);
    const rule = failure?.rule ?? undefined;
    // An entry without a rule covers a wrong answer, but a crash or a hang only by name.
    return entry && (entry.rule === rule || (entry.rule === undefined && !rule?.startsWith('DRIVER-')))
      ? entry
      : undefined;
  }

  /** A rule that a vector is known to break covers the fuzzer's finding too, unless that names a place or a way of dying. */
  private entryForFinding({ rule, detail }: Finding): KnownFinding | KnownFailure | undefined {
    const { knownFindings, knownFailures } = this.baseline;
    const entryBy = (name: RuleId | undefined): KnownFinding | KnownFailure | undefined =>
      name &&
      (knownFindings.find((entry) => entry.rule === name && (entry.detail ?? detail) === detail) ??
        (detail === '' || name.startsWith('CAPS-') ? knownFailures.find((entry) => entry.rule === name) : undefined));
    return entryBy(rule) ?? (isOlder(this.baseline) ? entryBy(formerName(rule)) : undefined);
  }
}
