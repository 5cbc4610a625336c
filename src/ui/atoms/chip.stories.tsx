import { HeartIcon } from 'phosphor-react-native/src/icons/Heart';
import { fn } from 'storybook/test';
import { capital, Wrap, type Story } from '../../../.storybook/story-parts.tsx';
import { Chip } from '../index.ts';

export default { title: 'Atoms/Chip', component: Chip };

export const ColorSchemes: Story = () => (
  <Wrap>
    {(['primary', 'neutral', 'success', 'warning', 'error', 'info'] as const).map((scheme) => (
      <Chip key={scheme} colorScheme={scheme}>
        {capital(scheme)}
      </Chip>
    ))}
  </Wrap>
);

export const Interactive: Story = () => (
  <Wrap>
    <Chip defaultSelected colorScheme="primary">
      Dogs
    </Chip>
    <Chip defaultSelected={false} variant="outlined">
      Cats
    </Chip>
    <Chip onRemove={fn()}>Senior</Chip>
    <Chip icon={HeartIcon} onPress={fn()} disabled>
      Liked
    </Chip>
  </Wrap>
);
