import type { Merged } from '../../merge/merge-fields.ts';
import { withGapsFilled } from '../../schema/defaults.ts';
import { sameValue } from '../../schema/values.ts';
import { type Content, contentOf, type Copy, copyOf } from '../../store/codec/copy.ts';
import { isLive, isWrongKey, type Opened, type RecordCodec } from '../../store/codec/record-codec.ts';
import type { Keys } from '../../store/codec/sealing.ts';
import type { Batch } from '../../store/commit/batch.ts';
import {
  closeConflict,
  type ConflictDetails,
  type ConflictEntry,
  conflictLog,
  keyOnly,
  logConflict,
  setAsideLog,
} from '../../store/ledger/logs.ts';
import { dropSnapshot, dropSnapshots, snapshotsOf, writeSnapshot } from '../../store/ledger/snapshots.ts';
import { editorOf, type Row } from '../../store/records/row.ts';
import { arrivalAbove } from '../../store/write/arrival.ts';
import { isUnborn } from '../../store/write/leave-behind.ts';
import { DELETED } from '../../store/write/local-edit.ts';
import { mergedCopy } from '../../store/write/merge-copies.ts';
import { asNew } from '../../store/write/writer.ts';
import { askableFields, askAssistant, askResolver, assistedCopy, type LiveSides } from './ask.ts';
import { chosenCopy, type OpenedSides, withSharedDefaults } from './copies.ts';
import { countsEqualEdits, decide, type Rules, rulesOf } from './merge.ts';
import type { Consultation } from './resolvers.ts';

/** The rule after a recovery, which leaves no base, and for a collection that this app cannot read. */
const BY_VERSION: Rules = { conflicts: 'highest-version' };

type Outcome = Pick<ConflictDetails, 'byFields'> &
  (
    | { keep: 'open'; awaitsResolver: boolean; suggestion?: Copy }
    | { keep: 'theirs'; loses: boolean }
    | { keep: 'mine'; content: Copy & Partial<Content>; loses: boolean }
  );

const ASK_USER: Outcome = { keep: 'open', awaitsResolver: false };

/** A row with unsent edits, and the newer copy that the server turned out to have. */
export class Reconciliation {
  private readonly batch: Batch;
  private readonly row: Row;
  private readonly theirs: Row;
  private readonly codec: RecordCodec | undefined;
  private readonly keys: Keys;
  private readonly consultation: Consultation;

  constructor(batch: Batch, row: Row, theirs: Row, keys: Keys, consultation: Consultation) {
    this.batch = batch;
    this.row = row;
    this.theirs = theirs;
    this.codec = batch.store.tables.get(row.collection)?.codec;
    this.keys = keys;
    this.consultation = consultation;
  }

  /** The row as it should be now. Logs whatever loses. Throws `wrong-key`, having done nothing, if it must wait for one. */
  async result(): Promise<Row> {
    const { batch, row, theirs } = this;
    if (row.held !== null) return this.stillHeld();
    const outcome = this.outcome(row);
    if (outcome.keep !== 'open') return this.settle(outcome);
    const sides = { base: row.base, mine: row, theirs };
    return { ...this.rebased(), held: logConflict(batch, row, 'open', sides, this.waiting(outcome)) };
  }

  /** The same for a row whose open conflict, `entry`, waits for a resolver. Undefined if it stays open. */
  async resumed(entry: ConflictEntry): Promise<Row | undefined> {
    const outcome = this.outcome(this.row);
    if (outcome.keep === 'open') {
      if (!outcome.awaitsResolver)
        conflictLog.put(this.batch, { ...entry, mine: copyOf(this.row), ...this.waiting(outcome) });
      return undefined;
    }
    const settled = await this.settle({ ...outcome, loses: false });
    if (outcome.loses) await closeConflict(this.batch, { ...this.row, held: entry.id });
    else conflictLog.remove(this.batch, entry.id);
    return settled;
  }

  private waiting({
    awaitsResolver,
    suggestion,
    byFields,
  }: Extract<Outcome, { keep: 'open' }>): ConflictDetails {
    return { awaitsResolver, suggestion, byFields, theirsBy: editorOf(this.theirs) };
  }

  private rebased(): Row {
    const { row, theirs } = this;
    return { ...row, base: copyOf(theirs), rev: theirs.rev, seq: theirs.seq, stamps: theirs.stamps };
  }

  private async settle(outcome: Exclude<Outcome, { keep: 'open' }>): Promise<Row> {
    const { batch, row, theirs } = this;
    // Sealed snapshots of this record upload before it does, so each must take in their change too.
    const snapshots = outcome.keep === 'mine' ? await snapshotsOf(batch.store, row) : [];
    const outcomes = snapshots.map((snapshot) => this.outcome(snapshot));
    if (outcome.loses)
      logConflict(
        batch,
        row,
        'resolved',
        { base: row.base, mine: row, theirs },
        { byFields: outcome.byFields },
      );
    if (this.forged()) this.logForgery();
    if (outcome.keep === 'theirs') return this.takeTheirs();

    let floor = theirs.version;
    for (const [index, snapshot] of snapshots.entries()) {
      const older = outcomes[index]!;
      if (older.keep === 'theirs' && !older.loses) {
        dropSnapshot(batch, snapshot);
        continue;
      }
      // The record has won, so a snapshot that would not have goes up as it is. Leaving it out would
      // tear its own transaction, and sending the record in its place would tear a later one.
      const copy = older.keep === 'mine' ? older.content : snapshot;
      floor = this.above(floor, snapshot.version);
      writeSnapshot(batch, { ...snapshot, ...copyOf(copy), version: floor });
    }
    const version = this.above(floor, outcome.content.version);
    return { ...this.rebased(), ...contentOf({ ...row, ...outcome.content }), version, echo: false };
  }

  /** `version`, or the least that outranks `floor`. */
  private above(floor: number, version: number): number {
    const replacesTombstone = this.theirs.text === null && isUnborn(this.row);
    const own = replacesTombstone ? arrivalAbove(version, this.theirs.version) : version;
    return Math.max(floor + 1, own);
  }

  private takeTheirs(): Row {
    dropSnapshots(this.batch, this.row);
    return this.theirs;
  }

  private async stillHeld(): Promise<Row> {
    const { batch, row, theirs } = this;
    const entry = await conflictLog.get(batch.store, row.held!);
    const [mine, other] = [this.side(row, true), this.side(theirs, true)];
    const countsTwice = !!this.codec && countsEqualEdits(rulesOf(this.codec.definition)) && mine !== null;
    const agree = !countsTwice && !this.forged() && sameValue(mine?.stored, other?.stored);
    // Their newer copy was made on top of their older one, unless a restore came between. Then the older must stay logged.
    if (entry && !agree && !row.lost) {
      // A suggestion was made for the older copy.
      const again = this.codec?.definition.assistant && { awaitsResolver: true, suggestion: undefined };
      conflictLog.put(batch, { ...entry, theirs: copyOf(theirs), theirsBy: editorOf(theirs), ...again });
      return this.rebased();
    }
    await closeConflict(batch, row);
    if (agree) return this.takeTheirs();
    const sides = { base: entry?.base ?? null, mine: row, theirs };
    return { ...this.rebased(), held: logConflict(batch, row, 'open', sides) };
  }

  private outcome(content: Copy & Partial<Content>): Outcome {
    const { row, codec } = this;
    if (this.forged()) return { keep: 'mine', content, loses: true };
    let rules: Rules = row.lost || !codec ? BY_VERSION : rulesOf(codec.definition);
    // These verdicts do not depend on what the fields hold, so they need not wait for a key.
    const blind =
      rules.conflicts === 'highest-version' ||
      rules.conflicts === 'manual' ||
      (rules.conflicts === 'merge' && content.text === null);
    const base = (row.base && !row.lost && this.side(row.base, blind)) || null;
    let [mine, theirs] = [this.side(content, blind), this.side(this.theirs, blind)];
    if (mine === undefined || theirs === undefined) return ASK_USER;
    if (codec)
      [mine, theirs] = [withSharedDefaults(codec, mine, base), withSharedDefaults(codec, theirs, base)];

    // Defaults that another device shared are no edit: they merge under any rule, and yield without a word.
    const onlyDefaults =
      !!base &&
      !!theirs &&
      row.base!.version === this.theirs.version &&
      sameValue(withGapsFilled(base.stored, theirs.stored), theirs.stored);
    if (onlyDefaults) rules = { ...rules, conflicts: 'merge' };
    const verdict = decide(
      {
        base: base && base.stored,
        shownBase: base?.seen,
        mine: { fields: mine && mine.stored, version: content.version, echo: row.echo },
        theirs: { fields: theirs && theirs.stored, version: this.theirs.version },
      },
      rules,
    );
    switch (verdict.keep) {
      case 'mine':
        return { keep: 'mine', content, loses: verdict.loses && !onlyDefaults };
      case 'theirs':
        return { keep: 'theirs', loses: verdict.loses };
      case 'merged': {
        const sides = { base, mine: mine!, theirs: theirs! };
        return { ...this.byFields(content, sides, verdict, onlyDefaults), byFields: true };
      }
      case 'ask-resolver':
        return this.resolved(content, { base, mine, theirs });
      default:
        return ASK_USER;
    }
  }

  private byFields(
    content: Copy,
    sides: LiveSides,
    { fields, clashes }: Merged,
    onlyDefaults: boolean,
  ): Outcome {
    const { row, codec } = this;
    const { mine, theirs } = sides;
    const loses = clashes.length > 0;
    const askable = onlyDefaults ? [] : askableFields(codec!, sides, clashes);
    if (askable.length > 0) return this.assisted(content, sides, askable);
    // Their copy may be one that only a newer app accepts.
    if (sameValue(fields, theirs.stored)) return { keep: 'theirs', loses };
    return this.merged(content, loses && !onlyDefaults, theirs, () =>
      mergedCopy(codec!, row.id, fields, mine, theirs),
    );
  }

  private resolved(content: Copy, sides: OpenedSides): Outcome {
    const { row, codec } = this;
    const answer = askResolver(this.consultation, row, codec!, sides);
    if (typeof answer === 'string') return { keep: 'open', awaitsResolver: answer === 'late' };
    const outcome = this.merged(
      content,
      true,
      sides.theirs,
      () => answer.record && chosenCopy(codec!, row.id, answer.record, sides),
    );
    const allAgree = outcome.keep === 'theirs' && sameValue(sides.mine?.stored, sides.theirs?.stored);
    return allAgree ? { keep: 'theirs', loses: false } : outcome;
  }

  private assisted(content: Copy, sides: LiveSides, fields: readonly string[]): Outcome {
    const { row, batch } = this;
    const codec = this.codec!;
    // A snapshot follows its record, and is not worth a question.
    const answer =
      content === row
        ? askAssistant(this.consultation, row, codec, sides, fields, batch.store.limits)
        : { record: {} };
    if (typeof answer === 'string') return { keep: 'open', awaitsResolver: answer === 'late' };
    const outcome = this.merged(content, true, sides.theirs, () =>
      assistedCopy(codec, row.id, sides, answer.record!),
    );
    if (codec.definition.assistant!.apply || content !== row || outcome.keep === 'open') return outcome;
    return {
      keep: 'open',
      awaitsResolver: false,
      suggestion: copyOf(outcome.keep === 'mine' ? outcome.content : this.theirs),
    };
  }

  /** Two valid records can merge into an invalid one. Then only the user can choose. */
  private merged(mine: Copy, loses: boolean, theirs: Opened | null, make: () => Opened | null): Outcome {
    const { row, keys, codec } = this;
    try {
      const opened = make();
      if (sameValue(opened?.stored, theirs?.stored)) return { keep: 'theirs', loses };
      const written = opened ? codec!.write(row.id, opened, keys) : DELETED;
      const version = Math.max(mine.version, this.theirs.version) + 1;
      return {
        keep: 'mine',
        content: { ...written, version, schema: this.batch.store.schema.version, aside: null },
        loses,
      };
    } catch (error) {
      if (isWrongKey(error)) throw error;
      return ASK_USER;
    }
  }

  /** Whether their copy has plain text in an encrypted field. Nothing of it is merged. */
  private forged(): boolean {
    const { theirs, codec } = this;
    return theirs.aside !== null && isLive(theirs) && !!codec && codec.untrustedIn(theirs).length > 0;
  }

  private logForgery(): void {
    const { batch, theirs } = this;
    const entry = { id: batch.store.random.uuid(), key: keyOnly(theirs), at: batch.now, family: '' };
    setAsideLog.put(batch, { ...entry, reason: theirs.aside!, text: theirs.text });
  }

  /**
   * Null for a delete, and undefined if this app cannot read the copy. If `blind`, its text stands in for its fields then.
   */
  private side(copy: Copy, blind: boolean): Opened | null | undefined {
    const { text } = copy;
    if (text === null) return null;
    try {
      if (this.codec) return this.codec.read(this.row.id, { ...copy, text }, this.keys);
    } catch (error) {
      if (isWrongKey(error) && !blind) throw error;
    }
    return blind ? asNew({ text }) : undefined;
  }
}
