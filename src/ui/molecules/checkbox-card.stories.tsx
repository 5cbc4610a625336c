import { capital, Picture, Stack, Wrap, type Story } from '../../../.storybook/story-parts.tsx';
import { Badge, CheckboxCard, Text } from '../index.ts';

export default { title: 'Molecules/CheckboxCard', component: CheckboxCard };

export const Variants: Story = () => (
  <Stack>
    {(['outlined', 'filled', 'flat', 'fade'] as const).map((variant) => (
      <Wrap key={variant} even>
        <CheckboxCard size="sm" title={capital(variant)} variant={variant} />
        <CheckboxCard size="sm" title="Chosen" variant={variant} defaultChecked />
      </Wrap>
    ))}
  </Stack>
);

export const Slots: Story = () => (
  <CheckboxCard
    title="Family plan"
    description="Up to six pets"
    colorScheme="primary"
    defaultChecked
    indicatorPosition="start"
    shadow="sm"
    rounded="xl"
    media={<Picture />}
    header={<Badge colorScheme="success">Popular</Badge>}
    right={<Text weight="bold">$4</Text>}
    footer={
      <Text variant="caption" color="muted">
        Billed monthly
      </Text>
    }
  />
);

export const Disabled: Story = () => (
  <CheckboxCard title="Grooming" description="Not offered nearby" disabled />
);
