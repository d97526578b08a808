// The headers of mingw-w64, brought into a state in which they compile.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execute } from '../support/programs.js';
import { clang, scratch, type Unit } from './unit.js';

export const MINGW = 'x86_64-w64-mingw32';

function includeFolder(): string {
  const input = '#include <_mingw.h>\n';
  const rule = execute(`${MINGW}-gcc`, ['-M', '-xc', '-'], { input });
  return /(\S+)\/_mingw\.h/.exec(rule)![1]!;
}

/** A folder to search first, with what ndis.h needs in order to compile. No repair touches a fact that is compared. */
function repairedNdis(original: string): string {
  const folder = join(scratch, 'mingw');
  const text = readFileSync(original, 'utf8')
    // ntddndis.h has this enumeration too.
    .replace(/typedef enum _NDIS_REQUEST_TYPE \{[^}]*\}[^;]*;/, '')
    // A comma is missing between two parameters.
    .replace(/(\bIN\s+\w+\s+\w+)(\s+IN\s)/g, '$1,$2');
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, 'ndis.h'), text);
  // ntddndis.h wants one type from here, for RDMA, and the real header compiles only in user mode.
  writeFileSync(join(folder, 'ws2ipdef.h'), 'typedef struct { int opaque[7]; } SOCKADDR_INET;\n');
  return folder;
}

/** The kernel's headers, then user mode's for what only they have. The two sets do not compile together. */
export function mingwUnits(): Unit[] {
  const root = includeFolder();
  const common = ['-nostdlibinc', '-idirafter', root, '-D_WIN32_WINNT=0x0A00', '-DNTDDI_VERSION=0x0A00000B'];
  const base = { compiler: clang(MINGW), target: MINGW };
  return [
    {
      ...base,
      name: 'kernel mode',
      flags: [
        ...common,
        `-I${repairedNdis(join(root, 'ddk/ndis.h'))}`,
        `-I${join(root, 'ddk')}`,
        // An interrupt's resources name a processor group only under this switch.
        '-DNT_PROCESSOR_GROUPS',
        // ndis.h ends at 6.20 and uses NDIS 5's types at any version, while ntddndis.h goes on to 6.30.
        ...['NDIS_MINIPORT_DRIVER', 'NDIS620_MINIPORT', 'NDIS_WDM', 'NDIS_LEGACY_DRIVER', 'UM_NDIS630'].map(
          (name) => `-D${name}`,
        ),
      ],
      headers: ['ntifs.h', 'ndis.h', 'ntstrsafe.h', 'ntintsafe.h', 'ipifcons.h', 'csq.h', 'wmilib.h', 'bugcodes.h'],
    },
    {
      ...base,
      name: 'user mode',
      flags: [...common, '-DUM_NDIS630', '-DWIN32_LEAN_AND_MEAN'],
      headers: ['winsock2.h', 'ws2ipdef.h', 'ntddndis.h', 'netioapi.h', 'wmistr.h', 'evntrace.h', 'evntprov.h'],
    },
  ];
}
