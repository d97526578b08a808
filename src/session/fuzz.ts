import { randomInt } from 'node:crypto';
import { SetupError } from '../files/errors.js';
import type { Plan } from '../fuzz/plan.js';
import { BLOCK } from '../fuzz/plan.js';
import { arenaOf, type Arena } from '../fuzz/scenario.js';
import { keyOf } from '../fuzz/symptom.js';
import type { InterfaceName, NdisVersion } from '../ndis/versions.js';
import { DriverDied, Interrupted } from './death.js';
import { withDriver, type Driver, type DriverOptions } from './driver.js';
import { Findings, survive, type Finding } from './findings.js';
import { reportHead, type ReportHead } from './run.js';
import type { Site } from './worker.js';

export const DEFAULT_RUNS = 1000;

export interface FuzzOptions extends DriverOptions {
  /** Random by default. The same seed gives the same scenarios. */
  readonly seed?: number;
  /** How many scenarios to play; {@link DEFAULT_RUNS} unless there is a time limit. */
  readonly runs?: number;
  readonly timeMs?: number;
  readonly interfaces?: readonly InterfaceName[];
  readonly ndis?: NdisVersion;
  /** Where findings are saved as vectors. Without it they are only returned. */
  readonly out?: string;
  readonly strict?: boolean;
  readonly signal?: AbortSignal;
  readonly onFinding?: (finding: Finding) => void;
}

export interface FuzzReport extends ReportHead {
  readonly command: 'fuzz';
  readonly seed: number;
  readonly scenarios: number;
  readonly framesJudged: number;
  readonly requests: number;
  readonly findings: readonly Finding[];
  /** What the driver's host could not do. Scenarios that met it ended there. */
  readonly limits: readonly string[];
  /** Why the run ended before its count of scenarios. */
  readonly stoppedEarly?: string;
}

/** Without a time limit, a driver that keeps dying would make a run of any count crawl. */
const MAX_DEATHS = { 'DRIVER-CRASH': 25, 'DRIVER-HANG': 4 };

function arenasOf(driver: Driver, { interfaces = [], ndis }: FuzzOptions): Arena[] {
  const arenas = driver.info.modes
    .filter(
      (survey) =>
        (interfaces.length === 0 || interfaces.includes(survey.interface)) && survey.ndis === (ndis ?? survey.ndis),
    )
    .filter(
      ({ advertised }) =>
        !advertised ||
        (advertised.enabled && advertised.fields.includes('mac.destination') && advertised.tests.includes('equal')),
    )
    .map((survey) => ({
      mode: { ndis: survey.ndis, interface: survey.interface },
      conventions: driver.conventionsFor(survey),
    }));
  if (arenas.length > 0) return arenas;
  throw new SetupError(
    `there is nothing to fuzz: in no chosen mode does ${driver.info.name} advertise filters with an Equal test on the destination`,
  );
}

/** One fuzzing run: hands out scenarios, and turns what comes back into findings. */
class Campaign {
  readonly totals = { scenarios: 0, framesJudged: 0, requests: 0 };
  readonly limits = new Set<string>();
  readonly findings: Findings;
  stoppedEarly: string | undefined;
  private next = 0;
  private readonly runs: number;
  private readonly deadline: number;
  private readonly arenas: Arena[];
  private readonly deaths = { 'DRIVER-CRASH': 0, 'DRIVER-HANG': 0 };
  /** For each symptom, the scenario from which another example is wanted: ever more rarely, in case a second bug hides behind it. */
  private readonly quietUntil = new Map<string, number>();

  constructor(
    private readonly driver: Driver,
    private readonly options: FuzzOptions,
    private readonly seed: number,
  ) {
    this.runs = options.runs ?? (options.timeMs === undefined ? DEFAULT_RUNS : Infinity);
    this.deadline = performance.now() + (options.timeMs ?? Infinity);
    this.arenas = arenasOf(driver, options);
    const { out: folder, strict, onFinding } = options;
    this.findings = new Findings(driver, {
      folder,
      strict,
      onFinding,
      shouldStop: () => options.signal?.aborted ?? false,
    });
  }

  async run(): Promise<void> {
    const { driver } = this;
    const hostOrder = this.arenas.find(({ conventions }) => conventions.vlanIdOrder === 'host');
    if (hostOrder && driver.options.vlanIdByteOrder !== 'host')
      await this.findings.addHostOrder(driver.site, hostOrder.mode);
    while (this.next < this.runs && !this.over) {
      const from = this.next;
      this.next = Math.min(from + BLOCK, this.runs);
      await this.play(driver.site, from, this.next);
    }
  }

  private get over(): boolean {
    return (
      this.stoppedEarly !== undefined || this.options.signal?.aborted === true || performance.now() >= this.deadline
    );
  }

  private wants(key: string, scenario: number): boolean {
    if (scenario < (this.quietUntil.get(key) ?? 0)) return false;
    this.quietUntil.set(key, 4 * (scenario + BLOCK));
    return true;
  }

  private async play(site: Site, start: number, to: number): Promise<void> {
    const { seed, arenas, totals } = this;
    for (let from = start; from < to && !this.over;) {
      const known = [...this.quietUntil].filter(([, until]) => from < until).map(([key]) => key);
      const outcome = await survive(site.call('fuzz', { seed, from, to, arenas, known }));
      if (outcome instanceof DriverDied) {
        const scenario = Math.min(Math.max(outcome.journal.position, from), to - 1);
        await this.mourn(site, scenario, outcome);
        // What the scenarios before it had found went down with the process.
        await this.play(site, from, scenario);
        from = scenario + 1;
        continue;
      }
      totals.scenarios += to - from;
      totals.framesJudged += outcome.frames;
      totals.requests += outcome.requests;
      for (const limit of outcome.limits) this.limits.add(limit);
      for (const sighting of outcome.sightings) {
        const late = this.over && this.findings.list.length > 0;
        if (!late && this.wants(keyOf(sighting.symptom), sighting.scenario))
          await this.findings.addSighting(site, sighting);
      }
      return;
    }
  }

  private async mourn(site: Site, scenario: number, death: DriverDied): Promise<void> {
    this.totals.scenarios++;
    const count = ++this.deaths[death.rule];
    const arena = arenaOf(this.arenas, death.journal.records[0] as Plan);
    // The first few are all looked into, then every power of two.
    if (count <= 3 || Number.isInteger(Math.log2(count))) await this.findings.addDeath(site, scenario, arena, death);
    if (this.options.timeMs === undefined && count >= MAX_DEATHS[death.rule]) {
      this.stoppedEarly = `the driver ${death.rule === 'DRIVER-HANG' ? 'hung' : 'crashed'} in ${count} scenarios; --time goes on regardless`;
    }
  }
}

/** Plays random scenarios against a target and has the oracle judge every step. */
export function fuzz(options: FuzzOptions): Promise<FuzzReport> {
  const started = new Date();
  const seed = options.seed ?? randomInt(2 ** 31);
  return withDriver(options, options.signal, async (driver) => {
    const campaign = new Campaign(driver, options, seed);
    try {
      await campaign.run();
    } catch (error) {
      if (!(error instanceof Interrupted)) throw error;
    }
    const { totals, findings, limits, stoppedEarly } = campaign;
    return {
      command: 'fuzz',
      ...reportHead(driver, started, options.signal?.aborted ?? false),
      seed,
      ...totals,
      findings: findings.list,
      limits: [...limits],
      stoppedEarly,
    };
  });
}
