/** Views of every length onto one place in memory, each made once. Making one for each frame would cost more than judging it. */
export class Views {
  private readonly byLength: (Uint8Array | undefined)[] = Array.from({ length: 2048 });

  constructor(
    private readonly memory: ArrayBufferLike,
    private readonly offset = 0,
  ) {}

  of(length: number): Uint8Array {
    if (length >= this.byLength.length) return new Uint8Array(this.memory, this.offset, length);
    return (this.byLength[length] ??= new Uint8Array(this.memory, this.offset, length));
  }
}

const SLAB = 1 << 16;
let slab = new ArrayBuffer(SLAB);
let used = 0;

/** A copy to keep. Small ones share their memory, as allocating for each is slow. */
export function copyOf(bytes: Uint8Array): Uint8Array {
  if (bytes.length > SLAB / 4) return new Uint8Array(bytes);
  if (used + bytes.length > SLAB) [slab, used] = [new ArrayBuffer(SLAB), 0];
  const copy = new Uint8Array(slab, used, bytes.length);
  used += bytes.length;
  copy.set(bytes);
  return copy;
}
