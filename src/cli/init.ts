import { existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { Command, Option } from 'commander';
import { SetupError } from '../files/errors.js';
import { packagePath } from '../files/package.js';
import { displayPath } from '../files/paths.js';
import { writeAtomically } from '../files/write.js';
import { EMPTY_BASELINE, formatBaseline } from '../gate/baseline.js';
import { takesFrames } from '../ndis/capabilities.js';
import { INTERFACES, type InterfaceName } from '../ndis/versions.js';
import { visible } from '../report/text.js';
import { withDriver } from '../session/driver.js';
import { isNamedTarget } from '../session/source.js';
import { isQemuDevice } from '../targets/qemu/device.js';
import { listSuites } from '../vectors/select.js';
import { BASELINE_FILE } from './conclude.js';
import { CONFIG_FILE } from './config.js';
import { addMiniportOptions, requireOption, type MiniportFlags } from './options.js';

const CI_FILES = {
  github: '.github/workflows/ndis-conform.yml',
  gitlab: '.gitlab-ci.yml',
  azure: 'azure-pipelines.yml',
};

interface Flags extends MiniportFlags {
  readonly ci: keyof typeof CI_FILES | 'none';
  readonly target?: string;
  readonly require?: readonly InterfaceName[];
}

function template(...path: string[]): string {
  return readFileSync(packagePath(...path), 'utf8');
}

/** What the target has today, so that losing it is noticed. The skeleton has VMQ. */
async function interfacesOf(
  folder: string,
  { target, inf, keyword, device }: Flags,
): Promise<readonly InterfaceName[]> {
  if (target === undefined || existsSync(join(folder, CONFIG_FILE))) return ['vmq'];
  const options = {
    target: isNamedTarget(target) ? target : resolve(folder, target),
    execFolder: folder,
    inf: inf && resolve(folder, inf),
    keywords: keyword,
    device: device?.map((path) => (isQemuDevice(path) ? path : resolve(folder, path))),
  };
  try {
    const modes = await withDriver(options, undefined, ({ info }) => Promise.resolve(info.modes));
    const testable = modes.filter((mode) => takesFrames({ mode, ...mode.advertised }));
    return INTERFACES.filter((name) => testable.some((mode) => mode.interface === name));
  } catch (error) {
    if (!(error instanceof SetupError)) throw error;
    console.log(
      `${visible(target)} does not start yet (\`inspect\` says why), so "require" in the config names vmq; change it if that is wrong.`,
    );
    return ['vmq'];
  }
}

function filesFor({ ci, target, require, inf, keyword, device }: Flags): Record<string, string> {
  const settings = {
    target: target ?? 'driver',
    suites: [
      ...listSuites()
        .filter(({ robustness }) => !robustness)
        .map(({ name }) => name),
      'vectors',
    ],
    baseline: BASELINE_FILE,
    require,
  };
  const json = (value: unknown): string => JSON.stringify(value).replaceAll('","', '", "');
  const miniport = Object.entries({ inf, keywords: keyword, device })
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => `,\n  "${key}": ${json(value)}`);
  const config = template('templates/config.jsonc').replace(
    /"\{(\w+)\}"/g,
    (_, key: keyof typeof settings) => json(settings[key]) + (key === 'target' ? miniport.join('') : ''),
  );
  return {
    [CONFIG_FILE]: config,
    [BASELINE_FILE]: formatBaseline(EMPTY_BASELINE),
    'vectors/first.json': template('templates/first.json'),
    ...(target === undefined && {
      'driver/driver.c': template('templates/driver.c'),
      'driver/ndis_types.h': template('native/example/ndis_types.h'),
    }),
    ...(ci !== 'none' && { [CI_FILES[ci]]: template('templates/ci', `${ci}.yml`) }),
  };
}

async function init(folder: string, flags: Flags): Promise<void> {
  const require = flags.require ?? (await interfacesOf(folder, flags));
  for (const [name, content] of Object.entries(filesFor({ ...flags, require }))) {
    const path = join(folder, name);
    const exists = existsSync(path);
    if (!exists) writeAtomically(path, content);
    const hint =
      exists && name.endsWith('.yml')
        ? `; copy the job from ${displayPath(packagePath('templates/ci', `${flags.ci}.yml`))}`
        : '';
    console.log(visible(exists ? `kept   ${displayPath(path)}, which exists${hint}` : `wrote  ${displayPath(path)}`));
  }
  const where = resolve(folder) === resolve() ? '' : `, in ${visible(folder)}`;
  console.log(
    `\nNext${where}:\n  npx ndis-conform run                    # a first report\n  npx ndis-conform run --update-baseline  # from then on, only a change fails`,
  );
}

export function initCommand(): Command {
  const command = new Command('init')
    .description('write a config, a driver skeleton, a first vector and a CI job; files that exist are kept')
    .argument('[folder]', 'where to write them', '.')
    .addOption(
      new Option('--ci <system>', 'which CI job to write')
        .choices([...Object.keys(CI_FILES), 'none'])
        .default('github'),
    )
    .option('-t, --target <target>', 'the driver that you have, as seen from that folder; no skeleton is written then')
    .addOption(requireOption('the interfaces that every run has to exercise (default: those that the target has)'));
  return addMiniportOptions(command).action(init);
}
