import { readdirSync, readFileSync } from 'node:fs';
import { beforeAll, describe, expect, test, vi, type TestContext } from 'vitest';
import { scratchFolder, vectorFile } from '../support/cli.js';
import { launch, MISHAP, mishapDriver, mishapStep, SHORT_TIMEOUT_MS, WINDOWS } from '../support/drivers.js';

const scratch = scratchFolder();
const LINUX = process.platform === 'linux';
const PATIENTLY = { timeout: 120_000, interval: 20 };
let driver: string;
beforeAll(async () => void (driver = await mishapDriver(scratch.path)));

function isRunning(id: number) {
  try {
    // An orphan stays a zombie where the first process reaps nothing, as in many containers.
    return LINUX ? !/\) Z /.test(readFileSync(`/proc/${id}/stat`, 'utf8')) : process.kill(id, 0);
  } catch {
    return false;
  }
}

const around = (mishap: number) =>
  scratch.write(
    `${mishap}.json`,
    vectorFile(
      { id: 'first' },
      { id: 'second', steps: [mishapStep(MISHAP.meddle), mishapStep(mishap)] },
      { id: 'third' },
    ),
  );
const [PASSING, CRASHING, HANGING] = [MISHAP.chatter, MISHAP.segfault, MISHAP.loop].map(around);
const FORKS = 'start-processes';

/** Returns once the driver hangs. The time limit is out of reach, so only a signal ends the run. */
async function hanging({ onTestFailed }: TestContext, mishap = FORKS) {
  const running = launch(scratch.path, ['run', HANGING, '--target', driver, '--timeout', '1h'], mishap);
  onTestFailed(() => {
    running.child.kill('SIGKILL');
    for (const id of [...running.processesThat('hangs'), ...running.processesThat('lingers')].filter(isRunning))
      process.kill(id, 'SIGKILL');
  });
  await vi.waitUntil(() => running.processesThat('hangs').length > 0, PATIENTLY);
  return running;
}

async function expectNothingLeft(running: ReturnType<typeof launch>, processes: number, forkings = 1) {
  const forked = running.processesThat('lingers');
  expect(forked).toHaveLength(WINDOWS ? 0 : forkings * (LINUX ? 2 : 1));
  await vi.waitUntil(() => !forked.some(isRunning), PATIENTLY);
  expect(running.processesThat('loads').map(isRunning)).toEqual(Array(processes).fill(false));
  expect(readdirSync(running.temp)).toEqual([]);
}

describe.concurrent('no process or temporary file is left', () => {
  test.for([
    ['a run that passes', [PASSING], 0, 1, 2],
    ['a crash', [CRASHING], 1, 2, 1],
    ['a hang', [HANGING, '--timeout', `${SHORT_TIMEOUT_MS}ms`], 1, 2, 1],
  ] as const)('after %s', async ([, words, status, processes, forkings]) => {
    const running = launch(scratch.path, ['run', ...words, '--target', driver], FORKS);
    expect((await running.ended).status).toBe(status);
    await expectNothingLeft(running, processes, forkings);
  });

  test.skipIf(WINDOWS).for(['SIGINT', 'SIGTERM', 'SIGHUP'])(
    'after %s to the process group in a hang, and the reports hold what ran',
    async (signal, context) => {
      const running = await hanging(context);
      process.kill(-running.child.pid!, signal);
      expect(await running.ended).toMatchObject({ status: 130, stderr: '' });
      expect(running.report()).toMatchObject({ interrupted: true, results: [{ id: 'first', verdict: 'pass' }] });
      expect(running.junit()).toContain('the run was interrupted');
      await expectNothingLeft(running, 1);
    },
  );

  test.skipIf(WINDOWS)('after SIGINT in a hang before the first vector', async (context) => {
    const running = await hanging(context, 'hang-in-open');
    process.kill(-running.child.pid!, 'SIGINT');
    expect((await running.ended).status).toBe(130);
    expect(running.report()).toMatchObject({ interrupted: true, results: [] });
    await expectNothingLeft(running, 1, 0);
  });

  // macOS cannot tie a process's life to its parent's.
  test.runIf(LINUX)('after SIGKILL to the parent alone', async (context) => {
    const running = await hanging(context);
    running.child.kill('SIGKILL');
    await running.ended;
    await vi.waitUntil(() => !running.processesThat('hangs').some(isRunning), PATIENTLY);
    await expectNothingLeft(running, 1);
  });
});
