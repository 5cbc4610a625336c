import { StoredImage } from 'haversack/forms';
import { StyleSheet } from 'haversack/theme';
import { Badge, Card, Chip, Divider, Text } from 'haversack/ui';
import type { ReactElement } from 'react';
import { useTranslation } from 'react-i18next';
import { View } from 'react-native';
import type { Pet } from '../data/schema.ts';
import { layout } from '../shell/layout-styles.ts';
import { useFormat } from '../shell/use-format.ts';
import { PetAvatar } from './pet-avatar.tsx';
import { NEED_ICONS } from './pet-icons.ts';

function Fact({ label, value }: { label: string; value: string | undefined }): ReactElement | null {
  if (!value) return null;
  return (
    <View style={styles.fact}>
      <Text size="sm" color="secondary">
        {label}
      </Text>
      <Text weight="semibold">{value}</Text>
    </View>
  );
}

export function PetSummary({ pet }: { pet: Pet }): ReactElement {
  const { t } = useTranslation();
  const format = useFormat();
  const { birthDate, weight, careNeeds, tags } = pet;
  return (
    <Card testID="pet-summary">
      <View style={styles.halves}>
        {pet.photo && (
          <View style={styles.half}>
            <StoredImage file={pet.photo} accessibilityLabel={t('pet.photoOf', { name: pet.name })} />
          </View>
        )}
        <View style={[layout.stack, styles.half]}>
          <View style={layout.row}>
            {!pet.photo && <PetAvatar type={pet.type} large />}
            <View style={[layout.fill, layout.tightStack]}>
              <Text size="lg" weight="semibold">
                {format.facts(t(`pet.types.${pet.type}`), pet.breed)}
              </Text>
              {tags.length > 0 && (
                <View style={layout.wrap}>
                  {tags.map((tag) => (
                    <Badge key={tag}>{tag}</Badge>
                  ))}
                </View>
              )}
            </View>
          </View>
          {(birthDate || weight !== undefined) && (
            <>
              <Divider />
              <View style={layout.columns}>
                <Fact
                  label={t('pet.fields.weight')}
                  value={weight === undefined ? undefined : format.weight(weight)}
                />
                <Fact label={t('pet.age')} value={birthDate && format.age(birthDate)} />
                <Fact label={t('pet.fields.birthDate')} value={birthDate && format.day(birthDate)} />
              </View>
            </>
          )}
          {(careNeeds.length > 0 || pet.medicine !== '' || pet.notes !== '') && <Divider />}
          {careNeeds.length > 0 && (
            <View style={layout.wrap}>
              {careNeeds.map((need) => (
                <Chip key={need} size="sm" colorScheme="info" icon={NEED_ICONS[need]}>
                  {t(`pet.needs.${need}`)}
                </Chip>
              ))}
            </View>
          )}
          <Fact label={t('pet.fields.medicine')} value={pet.medicine} />
          {pet.notes !== '' && <Text color="secondary">{pet.notes}</Text>}
        </View>
      </View>
    </Card>
  );
}

const styles = StyleSheet.create(({ metrics: { spacing, fontSize } }) => ({
  fact: { flexGrow: 1 },
  // Side by side where there is room, so that the photo does not push the care log out of the window.
  halves: { flexDirection: 'row', flexWrap: 'wrap', gap: spacing.p16 },
  half: { flexGrow: 1, flexShrink: 1, flexBasis: fontSize.md * 16 },
}));
