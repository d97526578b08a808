// An account as the terminal shows it. The caller makes the driver's text in it harmless.
import { HOW_JUDGED } from '../ndis/later-versions.js';
import { modeName } from '../ndis/versions.js';
import type { Account, MiniportAccount } from './account.js';
import type { Stage } from './rehearsal.js';

const WIDTH = 110;
const LABEL_WIDTH = 22;

const HANDLERS: Record<Stage, string> = {
  load: 'DriverEntry',
  initialize: 'MiniportInitializeEx',
  restart: 'MiniportRestart',
  requests: 'MiniportOidRequest',
  halt: 'MiniportHaltEx',
  unload: 'MiniportDriverUnload',
};

type Row = readonly [label: string, text: string | undefined];

function progress({ stop, answered, declined }: MiniportAccount): string {
  if (stop?.by === 'status') return `${HANDLERS[stop.stage]} returned ${stop.cause}`;
  if (stop) return `it stopped in ${HANDLERS[stop.stage]}: ${stop.cause}`;
  const requests = `${answered.length} of ${answered.length + declined.length} ordinary OID requests`;
  return `it loaded, initialized, restarted, answered ${requests}, halted and unloaded`;
}

function device({ hasDevice, wantsDevice }: MiniportAccount): string {
  if (hasDevice) return 'a model is attached';
  return wantsDevice ? `it wants a device model, and has none: ${wantsDevice}` : 'it has not asked for one';
}

function rowsOf(miniport: MiniportAccount, interfaces: Row): Row[] {
  const { ndis, declined, missingImports, missingKeywords } = miniport;
  const isLater = Number(ndis?.split('.')[1]) > 30;
  return [
    ['NDIS version', ndis === undefined ? 'none registered' : `${ndis}${isLater ? `, ${HOW_JUDGED}` : ''}`],
    ['how far it got', progress(miniport)],
    ...(declined.length > 0 ? [['it declined', `${declined.join(', ')}; that is not judged`] as const] : []),
    ...miniport.refusals.map((text): Row => ['the host refused', text]),
    ...miniport.violations.map((text): Row => ['rule broken', text]),
    interfaces,
    ['device', device(miniport)],
    [
      'missing imports',
      missingImports.length > 0 ? `${missingImports.join(', ')}; each matters only if it is called` : 'none',
    ],
    ['keywords not found', missingKeywords.join(', ') || 'none'],
  ];
}

function wrap(text: string): string {
  const lines = text.match(new RegExp(`\\S.{0,${WIDTH - LABEL_WIDTH}}(?=\\s|$)|\\S+`, 'g')) ?? [];
  return lines.join(`\n${' '.repeat(LABEL_WIDTH)}`);
}

export function formatAccount({ modes, miniport, initializes, next }: Account): string {
  const none = initializes ? 'none' : 'not known, as no adapter came up';
  const interfaces: Row = ['interfaces', modes.map(modeName).join(', ') || none];
  const rows: Row[] = [...(miniport ? rowsOf(miniport, interfaces) : [interfaces]), ['next', next]];
  return rows.map(([label, text = '']) => `  ${label}`.padEnd(LABEL_WIDTH) + wrap(text)).join('\n');
}
