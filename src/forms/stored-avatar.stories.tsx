import { arrived, awaited, filesDatabase } from '../../.storybook/story-files.ts';
import { Wrap, type Story } from '../../.storybook/story-parts.tsx';
import { StoredAvatar } from './stored-avatar.tsx';

export default { title: 'Forms/StoredAvatar', component: StoredAvatar };

export const Default: Story = () => (
  <Wrap>
    <StoredAvatar db={filesDatabase} file={arrived} name="Hill farm" />
    <StoredAvatar db={filesDatabase} file={awaited} name="Valley farm" />
    <StoredAvatar db={filesDatabase} file={undefined} name="Mill" />
  </Wrap>
);
