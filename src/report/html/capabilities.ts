// What the driver advertises in each mode.
import { NVGRE } from '../../ndis/constants.js';
import { formatHex } from '../../ndis/notation.js';
import { MODES, steers } from '../../ndis/versions.js';
import type { Advertised, Survey } from '../../runner/survey.js';
import type { TargetInfo } from '../../session/driver.js';
import { markup, type Content } from './markup.js';
import { INTERFACE_TITLES, table } from './parts.js';

type Reading = (advertised: Advertised, survey: Survey) => Content;

const listed = (names: readonly string[]): string => names.join(', ') || 'none';

const READINGS: Record<string, Reading> = {
  'Filters enabled': ({ enabled }, survey) => (survey.interface === 'basic' ? '–' : enabled ? 'yes' : 'no'),
  Filters: ({ filters }) => filters,
  'Queues or VPorts': ({ places }, survey) => (steers(survey.interface) ? places : '–'),
  'Multicast list': ({ multicastListSize }) => multicastListSize,
  Tests: ({ tests }) => listed(tests),
  Fields: ({ fields }) => listed(fields),
  NVGRE: ({ nvgre }) => listed(Object.entries(NVGRE).flatMap(([name, bit]) => (nvgre & bit ? name : []))),
  'Reads VLAN ids in': (_, survey) => (survey.interface === 'basic' ? '–' : `${survey.vlanIdOrder} order`),
};

function memberRows(surveys: readonly (Survey | undefined)[], structure: 'receiveFilter' | 'nicSwitch'): Content[][] {
  const structures = surveys.map((survey) => survey?.advertised?.[structure]);
  const names = new Set(structures.flatMap((members) => Object.keys(members ?? {})));
  return [...names].map((name) => {
    const format = (value: number): Content =>
      /^(Enabled|Supported)|Flags|Capabilities/.test(name) ? formatHex(value, 4) : value;
    return [name, ...structures.map((members) => (members?.[name] === undefined ? '–' : format(members[name])))];
  });
}

export function capabilitiesSection({ modes }: TargetInfo): Content {
  const surveys = MODES.map((mode) =>
    modes.find((each) => each.ndis === mode.ndis && each.interface === mode.interface),
  );
  const head = MODES.map((mode) => `${INTERFACE_TITLES[mode.interface]}, NDIS ${mode.ndis}`);
  const support = surveys.map((survey) =>
    survey?.advertised ? 'yes' : survey ? 'unknown: the driver did not answer' : 'no',
  );
  const rows = Object.entries(READINGS).map(([label, read]) => [
    label,
    ...surveys.map((survey) => (survey?.advertised ? read(survey.advertised, survey) : '–')),
  ]);
  const structure = (name: string, members: Content[][]): Content =>
    members.length > 0 &&
    markup`<details><summary><code>${name}</code></summary>${table(['Member', ...head], members)}</details>`;
  return [
    table(['Mode', ...head], [['Supported', ...support], ...rows]),
    structure('NDIS_RECEIVE_FILTER_CAPABILITIES', memberRows(surveys, 'receiveFilter')),
    structure('NDIS_NIC_SWITCH_CAPABILITIES', memberRows(surveys, 'nicSwitch')),
  ];
}
