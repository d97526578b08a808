// Each folder of constructs from open-source miniports builds, or its message names the cause and the way forward.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { buildDriver } from '#dist/build/build.js';
import { buildSys } from '#dist/build/sys/build.js';
import { SetupError } from '#dist/files/errors.js';
import { NO_FRAMES } from '#dist/ndis/features.js';
import { runVectors } from '#dist/session/run.js';
import { selectVectors } from '#dist/vectors/select.js';

/** What a route has to say of a case, by the case's number. One that is not listed has to build. */
const REFUSED_BY_BOTH: Record<string, RegExp> = {
  '13': /cause: .*WDF/,
  '18': /FROM_THE_BUILD_SERVER[^]*cause: .*BUILD_NO as empty/,
  '20': /a\.c:2[^]*b\.c:2[^]*c\.c:2[^]*d\.c:2[^]*cause: nothing declares/,
};

const REFUSED_BY_GCC: Record<string, RegExp> = {
  ...REFUSED_BY_BOTH,
  '01': /cause: our headers have .* only for build --sys/,
  '04': /are C\+\+[^]*build --sys/,
  '06': /cause: .*MSVC's dialect[^]*build --sys/,
  '07': /cause: .*MSVC's dialect[^]*build --sys/,
  '08': /cause: .*C library[^]*build --sys/,
  '10': /cause: .*MSVC's dialect[^]*build --sys/,
  '11': /cause: .*MSVC's dialect[^]*build --sys/,
  '21': /cause: .*uint64_t.*C library[^]*build --sys/,
};

const ROUTES = [
  { route: 'gcc', build: buildDriver, refused: REFUSED_BY_GCC },
  { route: '--sys', build: buildSys, refused: REFUSED_BY_BOTH },
];

async function refusalOf(build: Promise<unknown>): Promise<string | undefined> {
  try {
    await build;
    return undefined;
  } catch (error) {
    if (error instanceof SetupError) return error.message;
    throw error;
  }
}

/** The case that is a whole miniport, with no VMQ and no way in for frames. */
const WITHOUT_VMQ = '15';

async function getsBasicVerdict(target: string): Promise<boolean> {
  const { summary, results } = await runVectors(selectVectors([], { short: true }), { target });
  const judged = results.filter(({ verdict }) => verdict !== 'skip');
  return (
    summary.pass > 0 &&
    summary.fail + summary.error === 0 &&
    judged.every((result) => result.interface === 'basic') &&
    results.some(({ reason }) => reason === NO_FRAMES)
  );
}

/** Prints a line for each case and route. Returns whether all are as they should be. */
export async function checkSourceCases(folder: string): Promise<boolean> {
  let allWell = true;
  for (const name of readdirSync(folder).sort()) {
    for (const { route, build, refused } of ROUTES) {
      const [refusal, expected] = [await refusalOf(build(join(folder, name))), refused[name.slice(0, 2)]];
      const isWell =
        refusal === undefined ? !expected : expected?.test(refusal) && refusal.includes('run --target X.sys');
      console.log(
        `${isWell ? 'ok  ' : 'FAIL'} ${name} with ${route}: ${refusal === undefined ? 'builds' : 'is refused'}`,
      );
      if (!isWell && refusal) console.log(refusal);
      allWell &&= Boolean(isWell);
    }
    if (!name.startsWith(WITHOUT_VMQ)) continue;
    const isJudged = await getsBasicVerdict(join(folder, name));
    console.log(`${isJudged ? 'ok  ' : 'FAIL'} ${name} is judged by its requests under basic, and skips the rest`);
    allWell &&= isJudged;
  }
  return allWell;
}
