import { type Story } from '../../../.storybook/story-parts.tsx';
import { TextArea } from '../index.ts';

export default { title: 'Atoms/TextArea', component: TextArea };

export const Default: Story = () => (
  <TextArea accessibilityLabel="Notes" placeholder="Anything a sitter should know" rows={3} />
);

export const Invalid: Story = () => (
  <TextArea accessibilityLabel="Notes" invalid rows={2} defaultValue="Afraid of the vacuum cleaner." />
);
