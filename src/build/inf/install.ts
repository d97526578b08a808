// From [Manufacturer] through a models section to the install section that the host's Windows would run.
import { numberOf, type Entry, type Inf } from './syntax.js';

/** Windows Server 2025 on x64. */
const HOST = { architecture: 'amd64', version: [10, 0, 26100], productType: 3 };

/** A models section, and the systems that its decoration stands for. */
interface Models {
  readonly name: string;
  /** Its line in [Manufacturer]. */
  readonly maker: Entry;
  /** Empty if the decoration has none. */
  readonly architecture: string;
  /** Major, minor and build. */
  readonly version: readonly number[];
  readonly productType: number;
  readonly suites: number;
  readonly devices: readonly Entry[];
}

export interface Install {
  readonly section: string;
  /** Its models section is one for x64. */
  readonly forHost: boolean;
  /** Of its device. */
  readonly hardwareId?: string;
}

function byVersion(a: readonly number[], b: readonly number[]): number {
  return a.map((part, index) => part - (b[index] ?? 0)).find(Boolean) ?? 0;
}

function modelsOf(inf: Inf, maker: Entry): Models[] {
  const [base = '', ...decorations] = inf.fieldsOf(maker);
  return [...decorations.filter(Boolean), ''].flatMap((decoration) => {
    const name = decoration ? `${base}.${decoration}` : base;
    const [platform = '', ...parts] = decoration.toLowerCase().split('.');
    const numbers = parts.map((part) => numberOf(part || '0'));
    if (!/^(nt(x86|ia64|amd64|arm|arm64)?)?$/.test(platform) || numbers.includes(undefined)) {
      inf.note(maker.line, `${decoration} is not a decoration such as NTamd64.6.2, so [${name}] is passed over`);
      return [];
    }
    const entries = inf.section(name);
    if (!entries && (decoration || !decorations.some(Boolean))) inf.note(maker.line, `there is no section [${name}]`);
    if (!entries) return [];
    const [major = 0, minor = 0, productType = 0, suites = 0, build = 0] = numbers;
    const devices = entries.filter(({ key }) => key !== undefined);
    return {
      name,
      maker,
      architecture: platform.slice(2),
      version: [major, minor, build],
      productType,
      suites,
      devices,
    };
  });
}

/** Of sections for one architecture: each manufacturer's closest fit to the host, or else the oldest with a device. */
function closest(offered: readonly Models[]): Models | undefined {
  const fitting = offered
    .filter(({ version }) => byVersion(version, HOST.version) <= 0)
    .filter(({ productType, suites }) => [0, HOST.productType].includes(productType) && suites === 0)
    .sort((a, b) => a.maker.line - b.maker.line || byVersion(b.version, a.version) || b.productType - a.productType);
  const best = fitting.filter((models, index) => models.maker !== fitting[index - 1]?.maker);
  const rest = offered.toSorted(
    (a, b) => Number(fitting.includes(a)) - Number(fitting.includes(b)) || byVersion(a.version, b.version),
  );
  return [...best, ...rest].find(({ devices }) => devices.length > 0);
}

/** The install section of the first device. */
export function chooseInstall(inf: Inf, makers: readonly Entry[]): Install | undefined {
  const offered = makers.flatMap((maker) => modelsOf(inf, maker));
  const models = [HOST.architecture, '', 'arm64', 'x86', 'arm', 'ia64']
    .map((wanted) => closest(offered.filter(({ architecture }) => architecture === wanted)))
    .find(Boolean);
  if (!models) {
    inf.note(makers[0]!.line, 'no models section has a device, so keywords have no defaults');
    return undefined;
  }
  const forHost = models.architecture === HOST.architecture;
  if (!forHost) inf.note(models.maker.line, `no device is listed for NTamd64, so [${models.name}] is read`);

  const device = models.devices[0]!;
  const base = inf.fieldsOf(device)[0]!;
  const platforms = models.architecture ? [`.NT${models.architecture}`, '.NT', ''] : ['.NTamd64', '.NT', '', '.NTx86'];
  const section = platforms.map((platform) => base + platform).find((name) => inf.section(name));
  if (section === undefined) {
    inf.note(device.line, `there is no section [${base}] for this platform, so keywords have no defaults`);
    return undefined;
  }
  const peers = offered.filter(
    (other) => other === models || (other.maker !== models.maker && other.architecture === models.architecture),
  );
  if (
    peers
      .flatMap(({ devices }) => devices)
      .some((other) => inf.fieldsOf(other)[0]!.toLowerCase() !== base.toLowerCase())
  )
    inf.note(device.line, `of several devices, the first is read: [${section}]; set another's values with --keyword`);
  return { section, forHost, hardwareId: inf.fieldsOf(device)[1] || undefined };
}
