import { DogIcon } from 'phosphor-react-native/src/icons/Dog';
import { hills } from '../../../.storybook/story-files.ts';
import { Wrap, type Story } from '../../../.storybook/story-parts.tsx';
import { Avatar } from '../index.ts';

export default { title: 'Atoms/Avatar', component: Avatar };

export const Default: Story = () => (
  <Wrap>
    <Avatar size="sm" name="Amira Haddad" />
    <Avatar name="Wen Li" colorScheme="success" />
    <Avatar name="Biscuit" icon={DogIcon} shape="square" colorScheme="warning" />
    <Avatar name="Hill farm" uri={hills} shape="square" />
    <Avatar size="lg" name="Hill farm" uri={hills} />
  </Wrap>
);

export const States: Story = () => (
  <Wrap>
    <Avatar name="Amira Haddad" state="waiting" />
    <Avatar name="Wen Li" state="downloading" progress={0.4} />
    <Avatar name="Hill farm" uri={hills} state="unsent" />
    <Avatar name="Ben Okafor" state="failed" />
  </Wrap>
);
