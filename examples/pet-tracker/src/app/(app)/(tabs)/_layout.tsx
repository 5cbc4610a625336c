import { Tabs } from 'expo-router/js-tabs';
import { useConflicts, useRejections } from 'haversack/react';
import { TabBar } from 'haversack/ui';
import { ArrowsClockwiseIcon } from 'phosphor-react-native/src/icons/ArrowsClockwise';
import { GearSixIcon } from 'phosphor-react-native/src/icons/GearSix';
import { HouseIcon } from 'phosphor-react-native/src/icons/House';
import { PawPrintIcon } from 'phosphor-react-native/src/icons/PawPrint';
import type { ReactElement } from 'react';
import { useTranslation } from 'react-i18next';

export default function TabsLayout(): ReactElement {
  return (
    <Tabs
      screenOptions={{ headerShown: false }}
      tabBar={({ state, navigation }) => (
        <Sections current={state.routes[state.index]!.name} open={(name) => navigation.navigate(name)} />
      )}
    />
  );
}

function Sections({ current, open }: { current: string; open(name: string): void }): ReactElement {
  const { t } = useTranslation();
  const waiting = useConflicts().data.length + useRejections().data.length;
  const items = [
    { value: 'index', label: t('pets.title'), icon: PawPrintIcon },
    { value: 'household', label: t('household.title'), icon: HouseIcon },
    { value: 'sync', label: t('sync.title'), icon: ArrowsClockwiseIcon, badge: waiting || undefined },
    { value: 'settings', label: t('settings.title'), icon: GearSixIcon },
  ];
  return <TabBar accessibilityLabel={t('app.sections')} items={items} value={current} onValueChange={open} />;
}
