import { SetupError } from '../files/errors.js';
import { BLOCK, CAPABILITIES_PLAN, type Plan } from './plan.js';
import { plansFrom } from './plans.js';
import { setupOf, type Setup } from './play.js';
import { isTraffic } from './shrink/shrink.js';
import type { Occurrence, SliceOrder, SliceReport } from './search.js';
import { addExercised, type Exercised } from './tally.js';
import { modeName, MODES, type Mode } from '../ndis/versions.js';
import { setupsOf, withLimitsProbed } from './setups.js';
import { Corpus } from './guide/folder.js';
import { DriverDied, Interrupted, survive } from '../isolation/death.js';
import type { Driver } from '../session/driver.js';
import { Findings, type Occasion } from './findings/findings.js';
import type { FuzzOptions, FuzzReport } from '../session/fuzz.js';
import { RecordedWorker } from './findings/recorded.js';
import type { ReportHead } from '../session/run.js';
import { Triage } from './findings/triage.js';

const DEFAULT_RUNS = 1000;

/** Without a time limit, a driver that keeps dying would make a run of any count crawl. */
const MAX_DEATHS = { 'DRIVER-CRASH': 25, 'DRIVER-HANG': 4 };

/** How long after the run's time is up a finding may go on being shrunk. */
const SHRINKING_GRACE_MS = 10_000;

function rerunOf(
  { interfaces = [], ndis, robustness, guidance, corpus }: FuzzOptions,
  seed: number,
  runs: number,
): string[] {
  return [
    'fuzz',
    `--seed=${seed}`,
    `--runs=${runs}`,
    ...(interfaces.length > 0 ? [`--interface=${interfaces.join()}`] : []),
    ...(ndis ? [`--ndis=${ndis}`] : []),
    ...(robustness ? ['--robustness'] : []),
    ...(guidance === false ? ['--no-guidance'] : []),
    ...(corpus === undefined ? [] : [`--corpus=${corpus}`]),
  ];
}

/** The report of the scenarios that a slice had finished, unless the journal is still that of an earlier job. */
function reportIn({ journal }: DriverDied, from: number): SliceReport | undefined {
  const report = journal.records[0] as Partial<SliceReport> | undefined;
  return report?.scenarios === journal.position - from ? (report as SliceReport) : undefined;
}

/** One fuzzing run: hands out blocks of scenarios, and turns what comes back into findings. */
export class Campaign {
  private readonly totals = { scenarios: 0, framesJudged: 0, requests: 0 };
  private readonly exercised: Exercised = { rules: {}, fields: {} };
  private readonly limits = new Set<string>();
  private readonly findings: Findings;
  private readonly corpus: Corpus | undefined;
  private readonly runs: number;
  private readonly deadline: number;
  private readonly chosen: Setup[];
  private setups: Setup[];
  private readonly lacking: Mode[];
  private readonly tested = new Set<string>();
  private readonly deaths = new Map<string, number>();
  private readonly triage = new Triage();
  private stoppedEarly: string | undefined;
  private failed = false;
  /** How many blocks have been handed out. */
  private turns = 0;

  constructor(
    private readonly driver: Driver,
    private readonly options: FuzzOptions,
    private readonly seed: number,
  ) {
    this.runs = options.runs ?? (options.timeMs === undefined ? DEFAULT_RUNS : Infinity);
    this.deadline = performance.now() + (options.timeMs ?? Infinity);
    ({ chosen: this.chosen, withFilters: this.setups, lacking: this.lacking } = setupsOf(driver, options));
    this.corpus = options.guidance === false ? undefined : new Corpus(options.corpus);
    const { out: folder, strict, onFinding, signal } = options;
    const shouldStop = (): boolean => signal?.aborted || performance.now() > this.deadline + SHRINKING_GRACE_MS;
    const rerunTo = (scenario: number): string[] => rerunOf(options, seed, scenario + 1);
    this.findings = new Findings(driver, { folder, strict, onFinding, shouldStop, rerunTo });
  }

  async run(): Promise<Omit<FuzzReport, keyof ReportHead | 'command' | 'seed'>> {
    const { driver, corpus } = this;
    const workers = Array.from(
      { length: this.options.jobs ?? 1 },
      (_, job) => new RecordedWorker(driver, job === 0 ? driver.worker : driver.addWorker()),
    );
    // The other jobs wait for it, so that all play the same scenarios.
    const opening = this.lookAtOpening(workers[0]!);
    const endings = await Promise.allSettled(workers.map((worker) => this.work(worker, opening)));
    await Promise.all(workers.map((worker) => worker.close()));
    const failure = endings.find((ending) => ending.status === 'rejected' && !(ending.reason instanceof Interrupted));
    const { totals, exercised, lacking, findings } = this;
    const cause: unknown = (failure as PromiseRejectedResult | undefined)?.reason;
    // What was found before the run broke down is still reported.
    if (failure && !(cause instanceof SetupError && findings.list.length > 0)) throw cause;
    return {
      ...totals,
      findings: findings.list,
      exercised,
      tested: MODES.filter((mode) => this.tested.has(modeName(mode))),
      lacking,
      coverage: corpus?.instrumented ? corpus.summary : undefined,
      limits: [...this.limits],
      stoppedEarly: this.stoppedEarly,
      brokeDown: (cause as SetupError | undefined)?.message,
    };
  }

  private get over(): boolean {
    return (
      this.failed ||
      this.stoppedEarly !== undefined ||
      this.options.signal?.aborted === true ||
      performance.now() >= this.deadline
    );
  }

  /** What needs no scenario: the byte order that the survey saw, the capabilities in every mode, and the limits. */
  private async lookAtOpening(worker: RecordedWorker): Promise<void> {
    const { driver, findings } = this;
    const hostOrder = this.setups.find(({ conventions }) => conventions.vlanIdOrder === 'host');
    if (hostOrder && driver.options.vlanIdByteOrder !== 'host') await findings.addHostOrder(worker, hostOrder.mode);
    for (const setup of this.chosen) {
      const occasion = { worker, scenario: 0, setup, plan: CAPABILITIES_PLAN, past: worker.past };
      // A death here is met again, and looked into, by the first scenario in this mode.
      const outcome = await survive(
        worker.call('fuzz', { plans: [CAPABILITIES_PLAN], from: 0, setups: [setup], known: [] }),
      );
      for (const occurrence of outcome instanceof DriverDied ? [] : outcome.occurrences)
        await findings.addOccurrence(occasion, occurrence);
    }
    this.setups = await withLimitsProbed(worker, this.setups);
    if (this.setups.length > 0) return;
    this.stoppedEarly = `in no chosen mode does ${driver.info.name} advertise filters with an Equal test on the destination`;
    if (!findings.list.some(({ verdict }) => verdict === 'fail') && !this.options.require?.length)
      throw new SetupError(`there is nothing to fuzz: ${this.stoppedEarly}`);
  }

  private async work(worker: RecordedWorker, opening: Promise<void>): Promise<void> {
    try {
      await opening;
      const { index = 1, count = 1 } = this.options.shard ?? {};
      // Smaller in a short run, so that every shard gets some.
      const size = Math.max(1, Math.min(BLOCK, Math.floor(this.runs / count)));
      while (!this.over && this.setups.length > 0) {
        const turn = this.turns++;
        const start = (turn * count + index - 1) * size;
        if (start >= this.runs) break;
        const fresh = plansFrom(this.seed, start, Math.min(size, this.runs - start));
        await worker.prune();
        await this.play(worker, start, this.corpus?.guide(fresh, turn * size) ?? fresh);
        this.options.onProgress?.(this.totals);
      }
    } catch (error) {
      this.failed = true;
      throw error;
    }
  }

  /** @param start The number of the first plan's scenario. */
  private async play(worker: RecordedWorker, start: number, plans: readonly Plan[]): Promise<void> {
    for (let done = 0; done < plans.length && !this.over;) {
      const from = start + done;
      const order: SliceOrder = {
        plans: plans.slice(done),
        from,
        setups: this.setups,
        known: this.triage.knownAt(from),
        points: this.corpus?.reached,
      };
      const { past } = worker;
      const occasionOf = (scenario: number): Occasion => {
        const plan = plans[scenario - start]!;
        const before = { ...order, plans: order.plans.slice(0, scenario - from) };
        return {
          worker,
          scenario,
          setup: setupOf(this.setups, plan),
          plan,
          past: { ...past, lastCalls: [['fuzz', before]] },
        };
      };
      const timeMs = Number.isFinite(this.deadline) ? this.deadline - performance.now() : undefined;
      const outcome = await survive(worker.call('fuzz', { ...order, timeMs }));
      const died = outcome instanceof DriverDied;
      const report = died ? reportIn(outcome, from) : outcome;
      if (report) this.takeIn(report);
      done += report?.scenarios ?? 0;
      if (died) await this.lookIntoDeath(occasionOf(start + done++), outcome);
      const lookInto = (occurrence: Occurrence): Promise<number> =>
        this.findings.addOccurrence(occasionOf(occurrence.scenario), occurrence);
      await this.triage.sift(report?.occurrences ?? [], lookInto, this.turns, () => this.over);
    }
  }

  private takeIn({ scenarios, tally, modes, limits, discoveries }: SliceReport): void {
    const { totals } = this;
    totals.scenarios += scenarios;
    totals.framesJudged += tally.frames;
    totals.requests += tally.requests;
    addExercised(this.exercised, tally);
    for (const mode of modes) this.tested.add(modeName(mode));
    for (const limit of limits) this.limits.add(limit);
    if (discoveries) this.corpus?.learn(discoveries);
  }

  private async lookIntoDeath(occasion: Occasion, death: DriverDied): Promise<void> {
    const bump = (key: string): number => this.deaths.set(key, (this.deaths.get(key) ?? 0) + 1).get(key)!;
    const [alike, inAll] = [bump(death.message), bump(death.rule)];
    this.totals.scenarios++;
    // Of deaths that look alike, the first few are all looked into, then every power of two.
    if (alike <= 3 || Number.isInteger(Math.log2(alike))) {
      const survived = (await this.findings.addDeath(occasion, death)).slice(0, -1);
      this.totals.framesJudged += survived.filter((step) => step.receive !== undefined).length;
      this.totals.requests += survived.filter((step) => !isTraffic(step)).length;
    }
    if (this.options.timeMs === undefined && inAll >= MAX_DEATHS[death.rule]) {
      this.stoppedEarly = `the driver ${death.rule === 'DRIVER-HANG' ? 'hung' : 'crashed'} in ${inAll} scenarios; --time goes on regardless`;
    }
  }
}
