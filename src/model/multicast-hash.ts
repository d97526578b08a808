// Most adapters filter multicast frames by a hash of the address, and so let through some that are not in the list.
// No page names the hash. This tells which of those frames no hash can explain.

/** With this few addresses in the list, nearly every bucket is empty. */
const SHORT_LIST = 2;
/** The chance that so many in a row fall into 2 of 64 buckets is one in a billion. */
export const TOO_MANY_TO_COLLIDE = 6;

/** Some hashes are just bits from the last two bytes. */
function isFar(address: number, other: number): boolean {
  const differing = (address % 0x10000) ^ (other % 0x10000);
  return (differing & 0xff) !== 0 && differing > 0xff;
}

export class MulticastHash {
  private list: readonly number[] = [];
  /** Each address that was seen to be dropped, with the list of that time. */
  private readonly dropped = new Map<number, readonly number[]>();
  /** The far addresses that the present list has let through; undefined once it has stopped one. */
  private passed: Set<number> | undefined;

  setList(list: readonly number[]): void {
    this.list = list;
    this.passed = list.length <= SHORT_LIST ? new Set() : undefined;
  }

  /** Whether an address that is not in the list may share a bucket with one that is. */
  mayPass(address: number): boolean {
    const { list, passed } = this;
    const then = this.dropped.get(address);
    if (list.length === 0 || then === list || (then && list.every((each) => then.includes(each)))) return false;
    return !passed || passed.has(address) || passed.size + 1 < TOO_MANY_TO_COLLIDE || !this.isFarFromAll(address);
  }

  /** Takes note of a frame whose fate nothing but the list decided. */
  observe(address: number, indicated: boolean): void {
    if (!indicated) {
      this.dropped.set(address, this.list);
      this.passed = undefined;
    } else if (this.isFarFromAll(address) && this.mayPass(address)) this.passed?.add(address);
  }

  private isFarFromAll(address: number): boolean {
    return this.list.every((listed) => isFar(address, listed));
  }
}
