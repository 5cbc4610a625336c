import { Wrap, type Story } from '../../../.storybook/story-parts.tsx';
import { Loading } from '../index.ts';

export default { title: 'Atoms/Loading', component: Loading };

export const Sizes: Story = () => (
  <Wrap>
    <Loading size="sm" />
    <Loading />
    <Loading size="lg" label="Syncing" />
  </Wrap>
);
