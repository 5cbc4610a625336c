import { tabs, type Story } from '../../../.storybook/story-parts.tsx';
import { TabBar } from '../index.ts';

export default { title: 'Organisms/TabBar', component: TabBar };

export const Default: Story = () => <TabBar accessibilityLabel="Sections" items={tabs} />;

export const TextOnly: Story = () => (
  <TabBar
    accessibilityLabel="Range"
    items={[
      { value: 'week', label: 'Week' },
      { value: 'month', label: 'Month' },
      { value: 'year', label: 'Year', disabled: true },
    ]}
  />
);
