import { arrived, awaited, filesDatabase } from '../../.storybook/story-files.ts';
import { Wrap, type Story } from '../../.storybook/story-parts.tsx';
import { StoredImage } from './stored-image.tsx';

export default { title: 'Forms/StoredImage', component: StoredImage };

export const Default: Story = () => (
  <Wrap even>
    <StoredImage db={filesDatabase} file={arrived} accessibilityLabel="Green hills" />
    <StoredImage db={filesDatabase} file={awaited} accessibilityLabel="The valley" />
  </Wrap>
);
