import { SetupError } from '../files/errors.js';
import { BLOCK, CAPABILITIES_PLAN, type Plan } from '../fuzz/plan.js';
import { plansOfBlock } from '../fuzz/plans.js';
import { arenaOf, type Arena } from '../fuzz/scenario.js';
import type { Sighting, SliceReport } from '../fuzz/slice.js';
import { addExercised, type Exercised } from '../fuzz/tally.js';
import { arenasOf } from './arenas.js';
import { Corpus } from './corpus.js';
import { DriverDied, Interrupted, survive } from './death.js';
import type { Driver } from './driver.js';
import { Findings } from './findings.js';
import type { FuzzOptions, FuzzReport } from './fuzz.js';
import type { ReportHead } from './run.js';
import { Triage } from './triage.js';
import type { Site } from './worker.js';

const DEFAULT_RUNS = 1000;

/** Without a time limit, a driver that keeps dying would make a run of any count crawl. */
const MAX_DEATHS = { 'DRIVER-CRASH': 25, 'DRIVER-HANG': 4 };

/** How long after the run's time is up a finding may go on being shrunk. */
const SHRINKING_GRACE_MS = 10_000;

/** One fuzzing run: hands out blocks of scenarios, and turns what comes back into findings. */
export class Campaign {
  private readonly totals = { scenarios: 0, framesJudged: 0, requests: 0 };
  private readonly exercised: Exercised = { rules: {}, fields: {} };
  private readonly limits = new Set<string>();
  private readonly findings: Findings;
  private readonly corpus: Corpus | undefined;
  private readonly runs: number;
  private readonly deadline: number;
  private readonly chosen: Arena[];
  private readonly arenas: Arena[];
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
    ({ chosen: this.chosen, withFilters: this.arenas } = arenasOf(driver, options));
    this.corpus = options.guidance === false ? undefined : new Corpus(options.corpus);
    const { out: folder, strict, onFinding, signal } = options;
    const shouldStop = (): boolean => signal?.aborted || performance.now() > this.deadline + SHRINKING_GRACE_MS;
    this.findings = new Findings(driver, { folder, strict, onFinding, shouldStop });
  }

  async run(): Promise<Omit<FuzzReport, keyof ReportHead | 'command' | 'seed'>> {
    const { driver, corpus } = this;
    const sites = Array.from({ length: this.options.jobs ?? 1 }, (_, job) =>
      job === 0 ? driver.site : driver.addSite(),
    );
    const endings = await Promise.allSettled(sites.map((site) => this.work(site)));
    const failure = endings.find((ending) => ending.status === 'rejected' && !(ending.reason instanceof Interrupted));
    if (failure) throw (failure as PromiseRejectedResult).reason;
    const { totals, exercised, stoppedEarly } = this;
    const coverage = corpus?.instrumented ? corpus.summary : undefined;
    return { ...totals, findings: this.findings.list, exercised, coverage, limits: [...this.limits], stoppedEarly };
  }

  private get over(): boolean {
    return (
      this.failed ||
      this.stoppedEarly !== undefined ||
      this.options.signal?.aborted === true ||
      performance.now() >= this.deadline
    );
  }

  /** What needs no scenario: the byte order that the survey saw, and the capabilities in every mode. */
  private async lookAtOpening(site: Site): Promise<void> {
    const { driver, findings } = this;
    const hostOrder = this.arenas.find(({ conventions }) => conventions.vlanIdOrder === 'host');
    if (hostOrder && driver.options.vlanIdByteOrder !== 'host') await findings.addHostOrder(site, hostOrder.mode);
    for (const arena of this.chosen) {
      // A death here is met again, and looked into, by the first scenario in this mode.
      const outcome = await survive(
        site.call('fuzz', { plans: [CAPABILITIES_PLAN], from: 0, arenas: [arena], known: [] }),
      );
      for (const sighting of outcome instanceof DriverDied ? [] : outcome.sightings)
        await findings.addSighting(site, arena, CAPABILITIES_PLAN, sighting);
    }
    if (this.arenas.length > 0) return;
    this.stoppedEarly = `in no chosen mode does ${driver.info.name} advertise filters with an Equal test on the destination`;
    if (!findings.list.some(({ verdict }) => verdict === 'fail'))
      throw new SetupError(`there is nothing to fuzz: ${this.stoppedEarly}`);
  }

  private async work(site: Site): Promise<void> {
    try {
      if (site === this.driver.site) await this.lookAtOpening(site);
      const { index = 1, count = 1 } = this.options.shard ?? {};
      while (!this.over && this.arenas.length > 0) {
        const turn = this.turns++;
        const block = turn * count + index - 1;
        if (block * BLOCK >= this.runs) break;
        const fresh = plansOfBlock(this.seed, block).slice(0, this.runs - block * BLOCK);
        await this.play(site, block * BLOCK, this.corpus?.guide(fresh, turn) ?? fresh);
        this.options.onProgress?.(this.totals);
      }
    } catch (error) {
      this.failed = true;
      throw error;
    }
  }

  /** @param start The number of the first plan's scenario. */
  private async play(site: Site, start: number, plans: readonly Plan[]): Promise<void> {
    for (let done = 0; done < plans.length && !this.over;) {
      const from = start + done;
      const outcome = await survive(
        site.call('fuzz', {
          plans: plans.slice(done),
          from,
          arenas: this.arenas,
          known: this.triage.knownAt(from),
          points: this.corpus?.reached,
          timeMs: Number.isFinite(this.deadline) ? this.deadline - performance.now() : undefined,
        }),
      );
      if (!(outcome instanceof DriverDied)) {
        this.takeIn(outcome);
        const lookInto = (sighting: Sighting): Promise<number> => {
          const plan = plans[sighting.scenario - start]!;
          return this.findings.addSighting(site, arenaOf(this.arenas, plan), plan, sighting);
        };
        await this.triage.sift(outcome.sightings, lookInto, this.turns, () => this.over);
        done += outcome.scenarios;
        continue;
      }
      const fatal = Math.min(Math.max(outcome.journal.position - start, done), plans.length - 1);
      await this.lookIntoDeath(site, start + fatal, plans[fatal]!, outcome);
      // What the scenarios before it had found went down with the process.
      await this.play(site, from, plans.slice(done, fatal));
      done = fatal + 1;
    }
  }

  private takeIn({ scenarios, tally, limits, discoveries }: SliceReport): void {
    const { totals } = this;
    totals.scenarios += scenarios;
    totals.framesJudged += tally.frames;
    totals.requests += tally.requests;
    addExercised(this.exercised, tally);
    for (const limit of limits) this.limits.add(limit);
    if (discoveries) this.corpus?.learn(discoveries);
  }

  private async lookIntoDeath(site: Site, scenario: number, plan: Plan, death: DriverDied): Promise<void> {
    const bump = (key: string): number => this.deaths.set(key, (this.deaths.get(key) ?? 0) + 1).get(key)!;
    const [alike, inAll] = [bump(death.message), bump(death.rule)];
    this.totals.scenarios++;
    // Of deaths that look alike, the first few are all looked into, then every power of two.
    if (alike <= 3 || Number.isInteger(Math.log2(alike)))
      await this.findings.addDeath(site, scenario, arenaOf(this.arenas, plan), plan, death);
    if (this.options.timeMs === undefined && inAll >= MAX_DEATHS[death.rule]) {
      this.stoppedEarly = `the driver ${death.rule === 'DRIVER-HANG' ? 'hung' : 'crashed'} in ${inAll} scenarios; --time goes on regardless`;
    }
  }
}
