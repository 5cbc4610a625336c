import type { ConflictSides } from '../schema/collection.ts';
import { type Fields, isPlainObject, without } from '../schema/values.ts';
import type { Rules, Sides, Verdict } from './merge.ts';

type Resolver = (sides: ConflictSides<Fields>) => unknown;

/** A resolver that keeps changing the record that it resolves would never finish. */
const MAX_ROUNDS = 20;
const ASK_USER: Verdict = { keep: 'ask-user' };

/**
 * The app's conflict functions may be slow, so they never run while writes are locked out. A merge
 * that needs one leaves a question here and is abandoned; once answered, it is tried again.
 */
export class Resolvers {
  private readonly answers = new Map<string, Verdict>();
  private questions: (() => Promise<void>)[] = [];
  private rounds = 0;

  get hasQuestions(): boolean {
    return this.questions.length > 0;
  }

  /** `about` names the copies in dispute, so an answer is not used once any of them has changed. */
  verdict(about: string, id: string, { base, mine, theirs }: Sides, rules: Rules): Verdict {
    const answer = this.answers.get(about);
    if (answer || this.rounds >= MAX_ROUNDS) return answer ?? ASK_USER;
    const record = (fields: Fields | null): Fields | null => fields && { ...fields, id };
    const sides = { base: record(base), mine: record(mine.fields), theirs: record(theirs.fields) };
    this.questions.push(
      async () => void this.answers.set(about, await ask(rules.conflicts as Resolver, sides)),
    );
    return ASK_USER;
  }

  async answerAll(): Promise<void> {
    const { questions } = this;
    this.questions = [];
    this.rounds++;
    for (const question of questions) await question();
  }
}

/** A resolver that throws, or gives no record, leaves the choice to the user. */
async function ask(resolver: Resolver, sides: ConflictSides<Fields>): Promise<Verdict> {
  try {
    const record = await resolver(sides);
    if (record !== null && !isPlainObject(record)) return ASK_USER;
    return { keep: 'merged', fields: record && without(record, ['id']), loses: true };
  } catch (error) {
    console.error('A Haversack conflict resolver threw, so the conflict waits for the user:', error);
    return ASK_USER;
  }
}
