import { marksIn } from './model.ts';
import type { Exchange } from './network.ts';

type Standings = Map<string, 'member' | 'removed'>;

/** Follows who was let in and put out, and checks every record that the server hands over. */
export class Secrecy {
  readonly violations: string[] = [];
  private standings: Standings = new Map();
  private readonly everAdmitted = new Set<string>();
  /** For a removal that a restore undid: the lost marks that the removed member had never been sent. */
  private readonly withheld = new Map<string, Set<string>>();
  private readonly seen = new Set<string>();
  /** Removals that every device of the owner knows of, so that any restatement holds them. */
  private readonly certain = new Set<string>();

  admitted(space: string, userId: string): void {
    const who = `${space} ${userId}`;
    this.standings.set(who, 'member');
    this.everAdmitted.add(who);
    this.withheld.delete(who);
    this.certain.delete(who);
  }

  putOut(space: string, userId: string): void {
    this.standings.set(`${space} ${userId}`, 'removed');
  }

  ownerKnowsOfRemoval(space: string, userId: string): void {
    const who = `${space} ${userId}`;
    if (this.standings.get(who) === 'removed') this.certain.add(who);
  }

  /** An owner's device has gone back to a backup, which may not know of a removal. */
  ownerForgot(spaces: readonly string[]): void {
    for (const who of this.everAdmitted) {
      if (!spaces.includes(who.split(' ')[0]!)) continue;
      this.certain.delete(who);
      this.withheld.delete(who);
    }
  }

  backUp(): Standings {
    return new Map(this.standings);
  }

  restore(backup: Standings, lost: readonly [mark: string, space: string][]): void {
    for (const who of this.certain) {
      const lostMarks = lost.flatMap(([mark, space]) => (who.startsWith(`${space} `) ? mark : []));
      const unseen = lostMarks.filter((mark) => !this.seen.has(`${who} ${mark}`));
      this.withheld.set(who, new Set([...(this.withheld.get(who) ?? []), ...unseen]));
    }
    this.standings = new Map(backup);
  }

  /** `rewritten` marks were written anew by a user, or from a device's backup, so they are not lost records. */
  served({ userId, name, input, answer }: Exchange, rewritten: ReadonlySet<string>): void {
    if (!answer) return;
    if (name === 'join') return this.admitted(answer, userId);
    const { space, userId: leaver } = input as { space?: { id: string }; userId?: string };
    const { standing, records, results } = answer as {
      standing: string;
      records?: unknown;
      results?: unknown;
    };
    if (!space || space.id === 'personal') return;
    if (name === 'removeMember') {
      if (standing === 'ok' || (standing === 'removed' && leaver === userId))
        this.standings.set(`${space.id} ${leaver}`, 'removed');
      return;
    }
    const who = `${space.id} ${userId}`;
    for (const mark of marksIn([records, results])) {
      const barred = !this.everAdmitted.has(who) || this.standings.get(who) === 'removed';
      if (barred || (this.withheld.get(who)?.has(mark) && !rewritten.has(mark)))
        this.violations.push(`${userId} was sent ${mark} from ${space.id}`);
      this.seen.add(`${who} ${mark}`);
    }
  }
}
