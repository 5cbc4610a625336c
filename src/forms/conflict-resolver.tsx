import { useState } from 'react';
import type { ReactElement, ReactNode } from 'react';
import { View } from 'react-native';
import type { StyleProp, ViewStyle } from 'react-native';
import type { Conflict } from '../database/conflicts/describe.ts';
import { definitions } from '../database/definitions.ts';
import { useDatabase, useRecord } from '../react/index.ts';
import { ruleTreeOf } from '../schema/merge-rules.ts';
import { own, sameValue } from '../schema/values.ts';
import { StyleSheet } from '../theme/index.ts';
import { Button } from '../ui/atoms/button.tsx';
import { Loading } from '../ui/atoms/loading.tsx';
import { Field } from '../ui/molecules/field.tsx';
import { RadioCardGroup } from '../ui/molecules/radio-card-group.tsx';
import { RadioCard } from '../ui/molecules/radio-card.tsx';
import { applyChoices, choicesOf } from './conflict-choices.ts';
import type { Choice, Side } from './conflict-choices.ts';
import { withOutcomes } from './conflict-outcomes.ts';
import { wordingOf } from './conflict-wording.ts';
import { FormError } from './form-error.tsx';
import { useAction } from './use-action.ts';
import { useFormText } from './text/use-form-text.ts';

export interface ConflictResolverProps {
  /** One of `useConflicts()`. */
  conflict: Conflict;
  /** What to call a field. Its name by default. */
  fieldLabel?: (field: string) => string;
  /** How to show a value. Give undefined for the default wording. */
  formatValue?: (field: string, value: unknown) => string | undefined;
  /** Drawn beside a value, such as a StoredAvatar for a photo. */
  renderPreview?: (field: string, value: unknown) => ReactNode;
  /** Called once the choices are stored, and the conflict has left the list. */
  onResolved?: () => void;
  style?: StyleProp<ViewStyle>;
  testID?: string;
}

const WHOLE = '';
/** A value longer than this is read as a passage: it takes the full width, under the name of its side. */
const TITLE_LENGTH = 40;

/** Shows both values of each field that differs, side by side, and stores the user's choice. */
export function ConflictResolver(props: ConflictResolverProps): ReactElement {
  // Keyed, so that choices made for one conflict never carry over to the next.
  return <Choices key={props.conflict.id} {...props} />;
}

function Choices({
  conflict,
  fieldLabel,
  formatValue,
  renderPreview,
  onResolved,
  style,
  testID,
}: ConflictResolverProps): ReactElement {
  const db = useDatabase();
  const translator = useFormText();
  const { text } = translator;
  const collection = db.collections[conflict.collection]!;
  const current = useRecord(collection, conflict.recordId, { space: conflict.movedTo ?? conflict.space });
  const [picked, setPicked] = useState<Record<string, Side>>({});
  const apply = useAction(async (record: object | null) => {
    // Agreeing with what was settled writes nothing, so a viewer can do it too.
    if (!conflict.resolved || !sameValue(record, current.data ?? null))
      await db.conflicts.resolve(conflict.id, record);
    await db.conflicts.dismiss(conflict.id);
    onResolved?.();
  });
  if (current.loading) return <Loading />;

  const definition = definitions.get(collection);
  const rules = { rules: definition && ruleTreeOf(definition), schema: definition?.schema };
  const copies = withOutcomes({ ...conflict, current: current.data ?? null }, rules);
  const choices = choicesOf(copies);
  const pick = ({ field = WHOLE, sides, suggested }: Choice): Side =>
    sides.find((side) => side === own(picked, field)) ?? suggested;

  const show = ({ field, sides }: Choice, side: Side): string => {
    const copy = copies[side];
    if (!copy || field === undefined) return text(copy ? 'conflict.edited' : 'conflict.deleted');
    const values = sides.map((each) => own(copies[each] ?? {}, field));
    return formatValue?.(field, own(copy, field)) || wordingOf(own(copy, field), values, translator);
  };
  const whose = ({ suggested }: Choice, side: Side): string => {
    const label = text(`conflict.${labelOf(side, conflict, db.userId)}`);
    const isModelsPick = conflict.suggestion && side === suggested && side !== 'suggestion';
    return isModelsPick ? `${label} · ${text('conflict.suggestion')}` : label;
  };

  return (
    <View style={[styles.resolver, style]} testID={testID}>
      {choices.map((choice) => {
        const { field, sides } = choice;
        const values = sides.map((side) => show(choice, side));
        const previews = sides.map((side) =>
          field === undefined ? null : renderPreview?.(field, own(copies[side] ?? {}, field)),
        );
        const long = values.some((value) => value.length > TITLE_LENGTH || value.includes('\n'));
        return (
          <Field
            key={field ?? WHOLE}
            label={field === undefined ? text('conflict.record') : (fieldLabel?.(field) ?? field)}
          >
            <RadioCardGroup
              orientation={
                long || previews.some(Boolean) || conflict.suggestion || sides.length > 2
                  ? 'vertical'
                  : 'horizontal'
              }
              gap="sm"
              value={pick(choice)}
              onValueChange={(side) => setPicked({ ...picked, [field ?? WHOLE]: side })}
            >
              {sides.map((side, at) => (
                <RadioCard
                  key={side}
                  value={side}
                  size="sm"
                  selectedColorScheme="primary"
                  left={previews[at]}
                  title={long ? whose(choice, side) : values[at]!}
                  description={long ? values[at]! : whose(choice, side)}
                />
              ))}
            </RadioCardGroup>
          </Field>
        );
      })}
      <FormError error={apply.error ?? current.error} />
      <Button
        fullWidth
        loading={apply.running}
        disabled={Boolean(current.error)}
        onPress={() => apply.run(applyChoices(copies, choices, pick))}
      >
        {text('conflict.apply')}
      </Button>
    </View>
  );
}

/** An entry from another device names its sides as that device saw them. */
function labelOf(side: Side, { shared }: Conflict, userId: string | undefined): Side {
  if (!shared || shared.settledHere || (side !== 'mine' && side !== 'theirs')) return side;
  const own = shared.theirsBy === userId ? 'theirs' : shared.mineBy === userId && 'mine';
  return side === own ? 'mine' : 'theirs';
}

const styles = StyleSheet.create(({ metrics }) => ({ resolver: { gap: metrics.spacing.p16 } }));
