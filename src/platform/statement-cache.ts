const CAPACITY = 200;

/** Prepared statements by their SQL. When it is full, the oldest makes room. */
export class StatementCache<Prepared> {
  private readonly statements = new Map<string, Prepared>();
  private readonly release: (statement: Prepared) => void;
  private pragma: Prepared | undefined;

  constructor(release: (statement: Prepared) => void) {
    this.release = release;
  }

  get(sql: string): Prepared | undefined {
    return this.statements.get(sql);
  }

  add(sql: string, statement: Prepared): Prepared {
    // Many pragmas act when they are prepared, so one is never run twice.
    if (/^\s*pragma\b/i.test(sql)) {
      if (this.pragma) this.release(this.pragma);
      this.pragma = statement;
      return statement;
    }
    if (this.statements.size >= CAPACITY) {
      const [oldestSql, oldest] = this.statements.entries().next().value!;
      this.statements.delete(oldestSql);
      this.release(oldest);
    }
    this.statements.set(sql, statement);
    return statement;
  }

  /** Empties the cache, and gives the caller what it held to release. */
  drain(): Prepared[] {
    const held = [...this.statements.values(), ...(this.pragma ? [this.pragma] : [])];
    this.statements.clear();
    this.pragma = undefined;
    return held;
  }
}
