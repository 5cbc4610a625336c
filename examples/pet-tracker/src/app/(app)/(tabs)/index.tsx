import { router } from 'expo-router';
import { SyncIndicator } from 'haversack/forms';
import { useQuery, useSpaces } from 'haversack/react';
import { useLocale } from 'haversack/theme';
import { Button, Chip, EmptyState, IconButton, ListLayout, SearchBar } from 'haversack/ui';
import { MagnifyingGlassIcon } from 'phosphor-react-native/src/icons/MagnifyingGlass';
import { PawPrintIcon } from 'phosphor-react-native/src/icons/PawPrint';
import { PlusIcon } from 'phosphor-react-native/src/icons/Plus';
import { useMemo, useState } from 'react';
import type { ReactElement } from 'react';
import { useTranslation } from 'react-i18next';
import { View } from 'react-native';
import type { Pet } from '../../../data/schema.ts';
import { usePetService } from '../../../data/use-pet-service.ts';
import { PetRow } from '../../../pets/pet-row.tsx';
import { Failure } from '../../../shell/failure.tsx';
import { layout } from '../../../shell/layout-styles.ts';

// Outside the component: while this function and a pet stay the same, its row does not render again.
const renderPet = ({ item }: { item: Pet }): ReactElement => <PetRow pet={item} />;

export default function PetsScreen(): ReactElement {
  const { t } = useTranslation();
  const locale = useLocale();
  const { db } = usePetService();
  const { data: households } = useSpaces();
  const [search, setSearch] = useState('');
  const [chosenSpace, setSpace] = useState<string>();

  const filters = [
    { id: undefined, name: t('pets.all') },
    { id: db.spaces.personal, name: t('pets.private') },
    ...households,
  ];
  const space = households.length > 0 ? filters.find(({ id }) => id === chosenSpace)?.id : undefined;
  const { data, loading, error } = useQuery(db.collections.pets, {
    search: search.trim() || undefined,
    space,
    orderBy: { name: 'asc' },
  });
  // SQLite orders by code point, which would put "bella" after "Ziggy".
  const pets = useMemo(() => {
    const { compare } = new Intl.Collator(locale, { numeric: true });
    return [...data].sort((a, b) => compare(a.name, b.name));
  }, [data, locale]);

  const writableSpace = households.find(({ id, role }) => id === space && role !== 'viewer')?.id;
  const add = (): void =>
    router.push({ pathname: '/pets/new', params: writableSpace ? { space: writableSpace } : {} });

  const header = (
    <>
      <SearchBar
        placeholder={t('pets.search')}
        accessibilityLabel={t('pets.search')}
        value={search}
        onValueChange={setSearch}
      />
      {households.length > 0 && (
        <View style={layout.wrap}>
          {filters.map(({ id, name }) => (
            <Chip
              key={id ?? ''}
              variant="outlined"
              selected={id === space}
              onSelectedChange={() => setSpace(id)}
            >
              {name}
            </Chip>
          ))}
        </View>
      )}
    </>
  );
  const empty = search.trim() ? (
    <EmptyState icon={MagnifyingGlassIcon} title={t('pets.noMatch')} description={t('pets.noMatchHint')} />
  ) : (
    <EmptyState
      icon={PawPrintIcon}
      title={t('pets.empty')}
      description={t('pets.emptyHint')}
      action={<Button onPress={add}>{t('pets.addFirst')}</Button>}
    />
  );
  const actions = (
    <>
      <SyncIndicator size="sm" onPress={() => router.navigate('/sync')} />
      <IconButton icon={PlusIcon} variant="primary" accessibilityLabel={t('pets.add')} onPress={add} />
    </>
  );

  return (
    <ListLayout
      title={t('pets.title')}
      right={actions}
      header={header}
      data={pets}
      renderItem={renderPet}
      loading={loading}
      empty={error ? <Failure error={error} /> : empty}
    />
  );
}
