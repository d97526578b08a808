// A .sys file as a target: whether it is an NDIS 6 miniport, which its imports tell without running it.
import { readFileSync, statSync } from 'node:fs';
import { reasonOf, SetupError } from '../../files/errors.js';
import { displayPath } from '../../files/paths.js';
import { BadImage, MAX_IMAGE_BYTES } from './headers.js';
import { readImage, type Image } from './image.js';

const NDIS_5 = ['NdisMRegisterMiniport', 'NdisInitializeWrapper', 'NdisIMRegisterLayeredMiniport'];
const HARDWARE = ['NdisMMapIoSpace', 'NdisMRegisterIoPortRange', 'NdisMRegisterInterruptEx'];

function importsAny({ imports }: Image, ...names: string[]): boolean {
  return imports.some(({ name }) => names.includes(name));
}

function whyNoMiniport(image: Image): string | undefined {
  const only = 'and only NDIS 6 miniports can be tested';
  if (importsAny(image, 'NdisMRegisterMiniportDriver')) return undefined;
  if (importsAny(image, ...NDIS_5)) return `it is an NDIS 5 miniport, ${only}`;
  if (importsAny(image, 'NdisFRegisterFilterDriver')) return `it is an NDIS filter driver, ${only}`;
  if (importsAny(image, 'NdisRegisterProtocolDriver', 'NdisRegisterProtocol'))
    return `it is an NDIS protocol driver, ${only}`;
  if (image.imports.some(({ library }) => /^wdfldr\./i.test(library))) {
    // A class extension is bound by its name, and not imported.
    const isAdapter = image.bytes.includes(Buffer.from('NetAdapter', 'utf16le'));
    return `it is a ${isAdapter ? 'NetAdapterCx' : 'WDF'} driver, ${only}`;
  }
  return 'it is a kernel driver, but not a network miniport: it does not import NdisMRegisterMiniportDriver';
}

/** An import that only a driver of hardware has. */
export function hardwareImport(image: Image): string | undefined {
  return HARDWARE.find((name) => importsAny(image, name));
}

/** Throws a {@link SetupError} with the cause if the file is no x64 NDIS 6 miniport. */
export function readMiniport(path: string): Image {
  try {
    const stats = statSync(path);
    if (!stats.isFile()) throw new BadImage('it is not a regular file');
    if (stats.size > MAX_IMAGE_BYTES)
      throw new BadImage(`it has ${stats.size} bytes; the limit is ${MAX_IMAGE_BYTES / 2 ** 20} MiB`);
    const image = readImage(readFileSync(path));
    const cause = whyNoMiniport(image);
    if (cause) throw new BadImage(cause);
    return image;
  } catch (error) {
    if (!(error instanceof BadImage) && !(error as NodeJS.ErrnoException).syscall) throw error;
    throw new SetupError(`cannot load ${displayPath(path)}: ${reasonOf(error)}`);
  }
}
