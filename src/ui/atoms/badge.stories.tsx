import { capital, Wrap, type Story } from '../../../.storybook/story-parts.tsx';
import { Badge } from '../index.ts';

export default { title: 'Atoms/Badge', component: Badge };

export const Flat: Story = () => (
  <Wrap>
    {(['primary', 'neutral', 'success', 'warning', 'error', 'info'] as const).map((scheme) => (
      <Badge key={scheme} colorScheme={scheme}>
        {capital(scheme)}
      </Badge>
    ))}
  </Wrap>
);

export const Filled: Story = () => (
  <Wrap>
    {(['primary', 'neutral', 'success', 'warning', 'error', 'info'] as const).map((scheme) => (
      <Badge key={scheme} variant="filled" colorScheme={scheme}>
        {capital(scheme)}
      </Badge>
    ))}
  </Wrap>
);

export const Counts: Story = () => (
  <Wrap>
    <Badge size="sm" variant="filled" accessibilityLabel="3 unread">
      {3}
    </Badge>
    <Badge variant="outlined">{42}</Badge>
    <Badge size="lg" colorScheme="error">
      {250}
    </Badge>
  </Wrap>
);
