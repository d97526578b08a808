import { expect, it, vi } from 'vitest';
import { Campaign } from '../../src/session/campaign.js';
import { DriverDied } from '../../src/session/death.js';
import { Driver } from '../../src/session/driver.js';

/** Fuzzes the model, with a process that is late between two scenarios the first `times` times. */
async function fuzzWithStalls(times) {
  const options = { target: 'model', runs: 3 };
  const driver = await Driver.open(options);
  const call = vi.spyOn(driver.site, 'call');
  const stall = new DriverDied('DRIVER-HANG', 'no return within the time limit', { position: 1, records: [] });
  for (let count = 0; count < times; count++) call.mockRejectedValueOnce(stall);
  try {
    return await new Campaign(driver, options, 1).run();
  } finally {
    await driver.close();
  }
}

it('a stall between scenarios costs no scenario and accuses nobody', async () => {
  expect(await fuzzWithStalls(3)).toMatchObject({ scenarios: 3, findings: [] });
});

it('a process that keeps stalling ends the run', async () => {
  await expect(fuzzWithStalls(4)).rejects.toThrow('ended outside any scenario');
});
