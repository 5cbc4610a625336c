import { hills } from '../../../.storybook/story-files.ts';
import { Stack, Wrap, type Story } from '../../../.storybook/story-parts.tsx';
import { Image } from '../index.ts';

export default { title: 'Atoms/Image', component: Image };

export const Default: Story = () => <Image uri={hills} aspectRatio={2} accessibilityLabel="Green hills" />;

export const States: Story = () => (
  <Stack>
    <Wrap even>
      <Image state="waiting" accessibilityLabel="The roof" />
      <Image state="downloading" progress={0.4} accessibilityLabel="The gate" />
    </Wrap>
    <Wrap even>
      <Image uri={hills} state="unsent" accessibilityLabel="The field" />
      <Image uri={hills} state="uploading" progress={0.7} accessibilityLabel="The path" />
    </Wrap>
    <Wrap even>
      <Image uri={hills} state="failed" accessibilityLabel="The barn" />
      <Image state="failed" accessibilityLabel="The well" />
    </Wrap>
  </Stack>
);
