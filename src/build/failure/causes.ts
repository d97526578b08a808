// Why a driver that MSVC builds does not compile here.
import { isAbsolute } from 'node:path';
import { liesIn, subjectOf, type CompilerError } from '../diagnostics.js';
import { OUR_INCLUDES, SYS_INCLUDE } from '../headers.js';
import { findPath } from '../windows-path.js';

export interface Circumstances {
  readonly route: 'gcc' | 'sys';
  readonly defines: readonly string[];
}

export interface Cause {
  readonly text: string;
  /** `build --sys` does not have this trouble. */
  readonly sysHelps: boolean;
}

interface Kind {
  /** What an error shows of this kind, such as a name; nothing if it is of another. */
  readonly find: (error: CompilerError, circumstances: Circumstances) => string | undefined;
  readonly say: (found: string) => string;
  readonly sysHelps?: true;
}

const MOST_NAMES = 8;
const UNKNOWN_NAME =
  /^unknown type name|' undeclared|^use of undeclared|no (type|template) named|undefined type|incomplete (definition of )?type|^storage size/;
const WDK_HEADER =
  /^(nt(dd|os|str|img|ifs)|wd[mf]|ndis|net(io|pnp|event)|ndk|win(nt|dows|err|meta|sock|dot)|ws[2k]|wmi|wlan|wwan|dot11|usb(di|ioctl|dlib|spec|busif|100|200)?\b|acpi|pciprop|fwp[sm]|flt|evnt|etw|dev(p|guid|ioctl)|ip(if|types|export)|in6?addr|mstcpip|nldef|ifmib|bcrypt|aux_klib|tracelogging|vmbus|tdi|csq|poclass|pcw)[\w/\\]*\.h$/i;
const WDK_NAME =
  /^(_?P?C?(NDIS|NDK|NET|OID|STATUS|IO|IRP|RTL|PCI|CM|KE|EX|MM|OB|SE|PO|WMI|ETW|EVENT|FILE|DEVICE|DRIVER|POOL|MINIPORT|IF|GUID|NTDDI|REG|KEY|OBJ|DPFLTR)_|(Ndis|Ke|Io|Ex|Mm|Ob|Ps|Se|Po|Rtl|Zw|Hal|Etw|Dbg|Interlocked)[A-Z]|_[A-Z]\w+_$|__drv_)/;
const DIALECT =
  /\b(__FUNCTION__|__try|__finally|__leave|try|except|finally|__annotation|__declspec|NDC_DECLSPEC_\w+|__asm|__ptr32)\b/;

function missingHeader({ text }: CompilerError): string | undefined {
  return (/^(.+): No such file or directory$/.exec(text) ?? /^'(.+)' file not found/.exec(text))?.[1];
}

function unknownName(error: CompilerError): string | undefined {
  const member = /no member named '(\w+)'/.exec(error.text)?.[1];
  const owner = /(?:^| in )'(?:\w+ )*(\w+)'/.exec(error.text)?.[1];
  if (member) return `${owner ?? ''}.${member}`;
  return UNKNOWN_NAME.test(error.text) && !error.text.includes("'void'") ? subjectOf(error) : undefined;
}

function matching(pattern: RegExp): Kind['find'] {
  return (error) => [missingHeader(error), unknownName(error)].find((name) => name && pattern.test(name));
}

function quotedSource(error: CompilerError): string {
  return [error, ...error.notes].flatMap(({ text, excerpt }) => [text, ...excerpt]).join('\n');
}

/** An error is of the first kind that finds something in it. */
const KINDS: readonly Kind[] = [
  {
    find: matching(
      /^(netadapter(cx)?\.h|net[\\/]\w+\.h|NETADAPTER|NETPACKETQUEUE|NET_(ADAPTER|RING|PACKET)\b|Net(Adapter|Ring)[A-Z])/i,
    ),
    say: (found) => `the driver is written for NetAdapterCx (${found}), and only NDIS miniports can be tested`,
  },
  {
    find: matching(/^(wdf\w*\.h$|P?WDF|EVT_WDF|Wdf)/),
    say: (found) =>
      `the driver uses WDF (${found}), which our headers leave out. An NDIS miniport that uses it only on the side may run as a .sys`,
  },
  {
    find: matching(
      /^(PROTOCOL_[A-Z]|P?NDIS_(PROTOCOL_(DRIVER|RESTART|PAUSE)|BIND_|OPEN_)|FILTER_(ATTACH|DETACH)|P?NDIS_FILTER_(DRIVER|ATTACH))/,
    ),
    say: (found) =>
      `the driver has a protocol or filter edge (${found}), as an intermediate driver does. Our headers have little of that, and the host runs miniports only`,
  },
  {
    find: (error, { defines }) =>
      defines
        .flatMap((define) => /^(\w+)=$/.exec(define)?.[1] ?? [])
        .find((name) => new RegExp(`\\b${name}\\b`).test(quotedSource(error))),
    say: (found) =>
      `the project defines ${found} as empty. Set the property behind it in the environment, or pass -D NAME=VALUE`,
  },
  {
    find: (error, { route }) => {
      const header = missingHeader(error);
      return route === 'gcc' && header && findPath(SYS_INCLUDE, header) ? header : undefined;
    },
    say: (found) => `our headers have ${found} only for build --sys`,
    sysHelps: true,
  },
  {
    find: (error, { route }) => {
      if (route !== 'gcc' || missingHeader(error)) return undefined;
      if (error.text.startsWith('pasting ')) return '## that makes no token';
      return DIALECT.exec(quotedSource(error))?.[0];
    },
    say: (found) => `the source is in MSVC's dialect (${found}), which gcc does not read`,
    sysHelps: true,
  },
  {
    find: (error, { route }) => {
      const isSystems = ({ file }: { file: string }): boolean =>
        isAbsolute(file) && /^\/(usr|opt|Library)\/.*include|mingw/.test(file);
      const clashes = [error, ...error.notes].some((place) => isSystems(place) && !liesIn(place, OUR_INCLUDES));
      return route === 'gcc' && clashes ? subjectOf(error) : undefined;
    },
    say: (found) => `the driver has its own ${found}, and with gcc so has this system's C library`,
    sysHelps: true,
  },
  {
    find: (error) => [missingHeader(error)].find((name) => name && WDK_HEADER.test(name)),
    say: (found) =>
      `our headers, which stand in for the WDK's, lack ${found}. If it is the driver's own, add its folder with -I`,
  },
  {
    find: missingHeader,
    say: (found) =>
      `no include folder has ${found}. Add its folder with -I, once your own build has generated it if it does. If it is the WDK's, our headers lack it`,
  },
  {
    find: matching(WDK_NAME),
    say: (found) => `our headers, which stand in for the WDK's, lack ${found}`,
  },
  {
    find: unknownName,
    say: (found) => `nothing declares ${found}. If the WDK does, the gap is in our headers and not in the driver`,
  },
];

export function causesOf(errors: readonly CompilerError[], circumstances: Circumstances): Cause[] {
  const found = new Map(KINDS.map((kind) => [kind, new Set<string>()]));
  for (const error of errors) {
    const kind = KINDS.find(({ find }) => find(error, circumstances));
    if (kind) found.get(kind)!.add(kind.find(error, circumstances)!);
  }
  return [...found].flatMap(([{ say, sysHelps = false }, all]) => {
    const { size } = all;
    const names = [...all].slice(0, MOST_NAMES).join(', ');
    return size === 0
      ? []
      : { text: say(size > MOST_NAMES ? `${names} and ${size - MOST_NAMES} more` : names), sysHelps };
  });
}
