import { type Story } from '../../../.storybook/story-parts.tsx';
import { SearchBar } from '../index.ts';

export default { title: 'Molecules/SearchBar', component: SearchBar };

export const Empty: Story = () => <SearchBar />;

export const Filled: Story = () => <SearchBar defaultValue="Beagle" />;
