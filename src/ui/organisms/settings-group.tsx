import type { ReactElement } from 'react';
import { ListSection, type ListSectionProps } from './list-section.tsx';

export type SettingsGroupProps = Omit<ListSectionProps, 'action'>;

/** Related SettingsRows under one title. */
export function SettingsGroup(props: SettingsGroupProps): ReactElement {
  return <ListSection {...props} />;
}
