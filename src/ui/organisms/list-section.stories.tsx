import { type Story } from '../../../.storybook/story-parts.tsx';
import { Button, ListItem, ListSection } from '../index.ts';

export default { title: 'Organisms/ListSection', component: ListSection };

export const Default: Story = () => (
  <ListSection
    title="Today"
    action={
      <Button size="sm" variant="ghost">
        See all
      </Button>
    }
  >
    <ListItem title="Fed" value="7:30" />
    <ListItem title="Walked" description="Round the park" value="8:15" />
  </ListSection>
);
