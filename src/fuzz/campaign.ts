import { SetupError } from '../files/errors.js';
import { DriverDied, Interrupted, survive } from '../isolation/death.js';
import { modeName, MODES, type Mode } from '../ndis/versions.js';
import type { Driver } from '../session/driver.js';
import type { FuzzOptions, FuzzReport } from '../session/fuzz.js';
import type { ReportHead } from '../session/run.js';
import type { Judge } from './findings/confirm.js';
import { Findings, type Origin } from './findings/findings.js';
import { RecordedWorker } from './findings/recorded.js';
import { Triage } from './findings/triage.js';
import { Knowledge } from './guide/knowledge.js';
import { CLAIMS, entriesOf, type Recipe } from './recipe.js';
import type { Batch, BatchReport, Checkpoint, Occurrence } from './search.js';
import { setupsOf, withLimitsProbed, type Setup } from './setups.js';
import { isTraffic } from './shrink/shrink.js';
import { addExercised, type Exercised } from './tally.js';

const DEFAULT_RUNS = 10_000;

/** Scenarios are handed to jobs and shards this many at a time. It is odd, so that all get their share of long ones. */
const BLOCK = 63;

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

/** The report of the scenarios that a batch had finished, and the recipe of the one that the driver died in. */
function remainsOf({ journal }: DriverDied, { from }: Batch): { report?: BatchReport; recipe: Recipe } {
  const checkpoints = journal.records as Checkpoint[];
  // The journal may still be that of an earlier job.
  if (checkpoints[0]?.scenario !== from || !checkpoints[0].recipe) return { recipe: CLAIMS };
  const { recipe, frames, requests, hasFeedback } = checkpoints.at(-1)!;
  const report: BatchReport = {
    scenarios: checkpoints.length - 1,
    tally: { rules: {}, fields: {}, frames, requests },
    modes: checkpoints.flatMap(({ modes }) => modes),
    occurrences: checkpoints.flatMap(({ occurrences }) => occurrences),
    lessons: checkpoints.flatMap(({ lessons }) => lessons),
    limits: [],
    hasFeedback,
  };
  return { report, recipe };
}

/** One fuzzing run: hands out blocks of scenarios, and turns what comes back into findings. */
export class Campaign {
  private readonly totals = { scenarios: 0, framesJudged: 0, requests: 0 };
  private readonly exercised: Exercised = { rules: {}, fields: {} };
  private readonly limits = new Set<string>();
  private readonly findings: Findings;
  private readonly knowledge: Knowledge;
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
  private hasFeedback = false;
  /** How many blocks have been handed out. */
  private turns = 0;
  /** How many scenarios had been played then. */
  private lastDeath = -Infinity;

  constructor(
    private readonly driver: Driver,
    private readonly options: FuzzOptions,
    private readonly seed: number,
    judge: Judge,
  ) {
    this.runs = options.runs ?? (options.timeMs === undefined ? DEFAULT_RUNS : Infinity);
    this.deadline = performance.now() + (options.timeMs ?? Infinity);
    ({ chosen: this.chosen, withFilters: this.setups, lacking: this.lacking } = setupsOf(driver, options));
    this.knowledge = new Knowledge(options.guidance === false ? undefined : options.corpus);
    const { out: folder, strict, onFinding, signal } = options;
    const shouldStop = (): boolean => signal?.aborted || performance.now() > this.deadline + SHRINKING_GRACE_MS;
    const rerunTo = (scenario: number): string[] => rerunOf(options, seed, scenario + 1);
    this.findings = new Findings(judge, { folder, strict, onFinding, shouldStop, rerunTo });
  }

  async run(): Promise<Omit<FuzzReport, keyof ReportHead | 'command' | 'seed'>> {
    const { driver } = this;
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
      coverage: this.hasFeedback ? this.knowledge.summary : undefined,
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
      const origin = { worker, scenario: 0, setup, past: worker.past };
      // A death here is met again, and looked into, by the first scenario in this mode.
      const outcome = await survive(worker.call('checkClaims', setup));
      for (const occurrence of outcome instanceof DriverDied ? [] : outcome)
        await findings.addOccurrence(origin, occurrence);
    }
    this.setups = await withLimitsProbed(worker, this.setups);
    this.knowledge.begin(this.setups);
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
        await worker.prune();
        const stored = this.knowledge.stored.slice(turn * size, (turn + 1) * size);
        await this.play(worker, start, Math.min(size, this.runs - start), stored);
        this.options.onProgress?.(this.totals);
      }
    } catch (error) {
      this.failed = true;
      throw error;
    }
  }

  /** Plays a block. @param stored What its first scenarios are made from. */
  private async play(worker: RecordedWorker, start: number, count: number, stored: readonly Recipe[]): Promise<void> {
    const { knowledge, triage, setups } = this;
    const settings = { seed: this.seed, setups, guided: this.options.guidance !== false };
    for (let done = 0; done < count && !this.over;) {
      const from = start + done;
      const batch: Batch = {
        from,
        // A death loses the batch's tally, so after one the batches start small.
        count: Math.min(count - done, Math.max(1, this.totals.scenarios - this.lastDeath)),
        given: stored.slice(done),
        lessons: knowledge.newsFor(worker),
        known: triage.knownAt(from),
        leads: triage.leads,
      };
      const { past, generation } = worker;
      const originOf = (scenario: number, setup: number): Origin => ({
        worker,
        scenario,
        setup: setups[setup]!,
        past: { ...past, lastCalls: [['fuzz', settings, { ...batch, count: scenario - from }]] },
      });
      const timeMs = Number.isFinite(this.deadline) ? this.deadline - performance.now() : undefined;
      const playing = survive(worker.call('fuzz', settings, { ...batch, timeMs }));
      // For the next finding, which is confirmed in a new process.
      this.driver.prepareWorker();
      const outcome = await playing;
      const { report, recipe } = outcome instanceof DriverDied ? remainsOf(outcome, batch) : { report: outcome };
      if (report) this.takeIn(report);
      for (const lessons of report?.lessons ?? [])
        knowledge.learn(worker, generation, lessons, (id) => stored[id - start]?.kind === 'stored');
      done += report?.scenarios ?? 0;
      if (outcome instanceof DriverDied)
        await this.lookIntoDeath(originOf(start + done++, recipe!.setup), outcome, recipe!);
      const lookInto = (occurrence: Occurrence): Promise<number> =>
        this.findings.addOccurrence(originOf(occurrence.scenario, occurrence.setup), occurrence);
      await triage.sift(report?.occurrences ?? [], lookInto, this.turns, () => this.over);
    }
  }

  private takeIn({ scenarios, tally, modes, limits, hasFeedback }: BatchReport): void {
    const { totals } = this;
    totals.scenarios += scenarios;
    totals.framesJudged += tally.frames;
    totals.requests += tally.requests;
    addExercised(this.exercised, tally);
    for (const mode of modes) this.tested.add(modeName(mode));
    for (const limit of limits) this.limits.add(limit);
    this.hasFeedback ||= hasFeedback;
  }

  private async lookIntoDeath(origin: Origin, death: DriverDied, recipe: Recipe): Promise<void> {
    const bump = (key: string): number => this.deaths.set(key, (this.deaths.get(key) ?? 0) + 1).get(key)!;
    const [alike, inAll] = [bump(death.message), bump(death.rule)];
    this.lastDeath = ++this.totals.scenarios;
    // Of deaths that look alike, the first few are all looked into, then every power of two.
    if (alike <= 3 || Number.isInteger(Math.log2(alike))) {
      const entries = entriesOf(recipe).map((id) => this.knowledge.entry(id));
      const survived = (await this.findings.addDeath(origin, death, recipe, entries)).slice(0, -1);
      this.totals.framesJudged += survived.filter((step) => step.receive !== undefined).length;
      this.totals.requests += survived.filter((step) => !isTraffic(step)).length;
    }
    if (this.options.timeMs === undefined && inAll >= MAX_DEATHS[death.rule]) {
      this.stoppedEarly = `the driver ${death.rule === 'DRIVER-HANG' ? 'hung' : 'crashed'} in ${inAll} scenarios; --time goes on regardless`;
    }
  }
}
