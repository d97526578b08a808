// Holds a report against a baseline.
import type { Result } from '../runner/result.js';
import type { Finding } from '../session/findings.js';
import type { FuzzReport } from '../session/fuzz.js';
import type { GateProblem, RunReport } from '../session/run.js';
import type { Baseline, KnownFailure, KnownFinding } from './baseline.js';

export type Report = RunReport | FuzzReport;

function isBroken({ verdict }: Result): boolean {
  return verdict === 'fail' || verdict === 'warn';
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
    const entry = isBroken(result)
      ? 'scenario' in result
        ? this.entryForFinding(result as Result as Finding)
        : this.entryFor(result)
      : undefined;
    return { ...result, known: entry?.reason };
  }

  /** What is wrong with a result, by the baseline. */
  problemWith(result: Result): GateProblem | undefined {
    const { id, verdict, failure, reason } = result;
    const entry = this.failures.get(id);
    const problem = (kind: GateProblem['kind'], text: string): GateProblem => ({ kind, id, text });
    if (verdict === 'fail' && this.mark(result).known === undefined) {
      const by = failure?.rule ?? 'its own expectation';
      return problem(
        'new failure',
        entry ? `it was known to break ${entry.rule}, and now breaks ${by}` : `it breaks ${by}`,
      );
    }
    if (entry && (verdict === 'pass' || (verdict === 'warn' && !this.entryFor(result)))) {
      return problem('unexpected pass', `it no longer fails as the baseline says: ${entry.reason}`);
    }
    return verdict === 'skip' && (entry ?? this.ran.has(id))
      ? problem('newly skipped', `it used to run, and now ${reason}`)
      : undefined;
  }

  /** @param exists Whether a vector that this run did not select is there at all. */
  apply<T extends Report>(report: T, exists: (id: string) => boolean): T {
    const results = report.command === 'run' ? report.results : report.findings;
    const problems = results.flatMap((result) => this.problemWith(result) ?? []);
    const ids = new Set(results.map(({ id }) => id));
    for (const { id } of report.command === 'run' ? this.baseline.knownFailures : []) {
      if (!ids.has(id) && !exists(id)) problems.push({ kind: 'matches nothing', id, text: 'no vector has this id' });
    }
    const marked = results.map((result) => this.mark(result));
    return {
      ...report,
      [report.command === 'run' ? 'results' : 'findings']: marked,
      gate: { baseline: this.name, problems },
    };
  }

  /** The baseline that this report passes. Reasons stay, and so does what concerns vectors outside the run. */
  updatedBy(report: Report, exists: (id: string) => boolean, reason?: string): Baseline {
    const { baseline } = this;
    const reasonFor = ({ failure, reason: flaky }: Result): string =>
      reason ?? (failure ? `expected ${failure.expected}; actual ${failure.actual}` : flaky!);
    if (report.command === 'fuzz') {
      // That a random run did not meet a finding again shows nothing, so none is taken out.
      const fresh = report.findings.filter((finding) => finding.verdict === 'fail' && !this.entryForFinding(finding));
      const entries = fresh.map((finding): KnownFinding => ({
        rule: finding.rule,
        detail: finding.detail || undefined,
        reason: reasonFor(finding),
      }));
      return { ...baseline, knownFindings: [...baseline.knownFindings, ...entries] };
    }
    const ids = new Set(report.results.map(({ id }) => id));
    const isOutside = (id: string): boolean => !ids.has(id) && exists(id);
    const entries = report.results.flatMap((result): KnownFailure[] => {
      const entry = isBroken(result) ? this.entryFor(result) : undefined;
      if (entry) return [entry];
      return result.verdict === 'fail'
        ? [{ id: result.id, rule: result.failure?.rule ?? undefined, reason: reasonFor(result) }]
        : [];
    });
    return {
      ...baseline,
      knownFailures: [...baseline.knownFailures.filter(({ id }) => isOutside(id)), ...entries],
      ran: [
        ...baseline.ran.filter(isOutside),
        ...report.results.filter(({ verdict }) => verdict !== 'skip').map(({ id }) => id),
      ],
    };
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
    const listed = knownFindings.find((entry) => entry.rule === rule && (entry.detail ?? detail) === detail);
    return (
      listed ??
      (detail === '' || rule.startsWith('CAPS-') ? knownFailures.find((entry) => entry.rule === rule) : undefined)
    );
  }
}
