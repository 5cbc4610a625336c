/** Runs work one at a time, in the order asked. With nobody waiting, the work starts in the same tick. */
export class Mutex {
  private held = false;
  private waiting: (() => void)[] = [];
  private next = 0;

  async run<T>(work: () => Promise<T>): Promise<T> {
    if (this.held) await new Promise<void>((resolve) => this.waiting.push(resolve));
    this.held = true;
    try {
      return await work();
    } finally {
      this.handOver();
    }
  }

  // An index and not `shift`, which copies the whole of a long queue each time.
  private handOver(): void {
    const wake = this.waiting[this.next++];
    if (this.next >= this.waiting.length || this.next > 4096 + this.waiting.length / 2) {
      this.waiting = this.waiting.slice(this.next);
      this.next = 0;
    }
    if (wake) wake();
    else this.held = false;
  }
}
