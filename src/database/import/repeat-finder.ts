/** 52 bits, from two runs of FNV-1a. A collision only costs time. */
function hashOf(text: string): number {
  let [a, b] = [0x811c9dc5, 0x811c9dc5];
  for (let at = 0; at < text.length; at++) {
    a = Math.imul(a ^ text.charCodeAt(at), 0x01000193);
    b = Math.imul(b ^ text.charCodeAt(at), 0x5bd1e995);
  }
  return (a >>> 0) * 2 ** 20 + (b >>> 12);
}

/** Finds the texts that may have been added twice, in 8 bytes for each. */
export class RepeatFinder {
  private hashes = new Float64Array(64);
  private count = 0;
  private readonly repeated = new Set<number>();

  get any(): boolean {
    return this.repeated.size > 0;
  }

  add(text: string): void {
    if (this.count === this.hashes.length) {
      const larger = new Float64Array(this.count * 2);
      larger.set(this.hashes);
      this.hashes = larger;
    }
    this.hashes[this.count++] = hashOf(text);
  }

  /** After the last `add`. Gives `any`. */
  finish(): boolean {
    const sorted = this.hashes.subarray(0, this.count).sort();
    for (let at = 1; at < sorted.length; at++)
      if (sorted[at] === sorted[at - 1]) this.repeated.add(sorted[at]!);
    this.hashes = new Float64Array();
    return this.any;
  }

  mayRepeat(text: string): boolean {
    return this.repeated.has(hashOf(text));
  }
}
