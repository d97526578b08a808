// The next thing to do with a driver.
import type { Mode } from '../ndis/versions.js';
import { starts, type MiniportAccount, type Stop } from './account.js';

const LISTEN = "set NDC_DEBUG_PRINT=1 to see the driver's own debug output";
const TEST_BASIC =
  'test it: `ndis-conform run basic`, then `ndis-conform fuzz --interface basic`, with the same target and options';

function afterStop(stop: Stop, { hasDevice, wantsDevice, missingKeywords }: MiniportAccount): string {
  const needsDevice = wantsDevice !== undefined && !hasDevice && stop.stage === 'initialize';
  if (stop.by === 'limit' && hasDevice && /device model|register|the device/.test(stop.cause))
    return 'check the device model against docs/devices.md, and against what the driver expects of it';
  if (stop.by === 'limit' && !stop.cause.includes('--device'))
    return 'this is a limit of the NDIS host, not a fault of the driver; a keyword or a build that leaves that feature out may get round it';
  if (needsDevice) return 'write a model of its device, as docs/devices.md shows, and name it with --device';
  if (stop.by !== 'status') return `mend that, or the device model or keyword that leads to it; ${LISTEN}`;
  if (missingKeywords.length > 0)
    return `give it the keywords that it needs, with --inf FILE or --keyword NAME=VALUE; ${LISTEN}`;
  return hasDevice ? `check what it expects of the device model; ${LISTEN}` : LISTEN;
}

export function adviceFor(modes: readonly Mode[], miniport: MiniportAccount | undefined): string {
  const { stop, ndis = '' } = miniport ?? {};
  if (miniport && stop && !starts(miniport)) return afterStop(stop, miniport);
  if (modes.some((mode) => mode.interface !== 'basic'))
    return 'test it: `ndis-conform run`, then `ndis-conform fuzz`, with the same target and options';
  if (modes.length === 0)
    return miniport
      ? `nothing can be tested, as it starts only with VMQ's keywords and has no VMQ; ${LISTEN}`
      : 'nothing can be tested until it opens for an interface; the basic one it has to ask for, as docs/driver-abi.md and docs/exec.md show';
  if (!miniport) return TEST_BASIC;
  return /^6\.1?\d$/.test(ndis)
    ? `${TEST_BASIC}. That is all there is for it, as receive filters came with NDIS 6.20`
    : `${TEST_BASIC}. It advertises none of VMQ, SR-IOV and packet coalescing; if it has one behind a keyword of its own, set that with --keyword NAME=VALUE`;
}
