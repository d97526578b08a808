import type { CapturedFrame } from './frame.js';
import { pcapByteOrder, readPcap } from './pcap.js';
import { BLOCK } from './pcapng-blocks.js';
import { readPcapng } from './pcapng.js';
import { Source } from './source.js';

const GZIP_MAGIC = 0x1f8b;

function readerFor(source: Source): Iterable<CapturedFrame> {
  const magic = source.peek(4);
  if (magic.length === 0) source.fail(0, 'the file is empty');
  if (magic.length < 4) source.fail(0, 'the file ends inside the file header');
  if (magic.readUInt32LE() === BLOCK.section) return readPcapng(source);
  if (magic.readUInt16BE() === GZIP_MAGIC) source.fail(0, 'the file is compressed; unpack it with gunzip first');
  return readPcap(source, pcapByteOrder(magic) ?? source.fail(0, 'this is neither pcap nor pcapng'));
}

/**
 * The frames of a pcap or pcapng file, in its order, in memory that does not grow with their number.
 * Damage, or a link type other than Ethernet, is a `SetupError` once the frames before it have been drawn.
 */
export function* readCapture(path: string): Generator<CapturedFrame> {
  const source = new Source(path);
  try {
    yield* readerFor(source);
  } finally {
    source.close();
  }
}
