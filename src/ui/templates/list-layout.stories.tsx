import { DogIcon } from 'phosphor-react-native/src/icons/Dog';
import { PawPrintIcon } from 'phosphor-react-native/src/icons/PawPrint';
import { fn } from 'storybook/test';
import { pets, type Story } from '../../../.storybook/story-parts.tsx';
import { Button, EmptyState, ListItem, ListLayout, SearchBar } from '../index.ts';

export default { title: 'Templates/ListLayout', component: ListLayout, parameters: { screen: true } };

const open = fn();

export const FiveThousandRows: Story = () => (
  <ListLayout
    title="Pets"
    subtitle="5,000 in your care"
    header={<SearchBar />}
    data={pets}
    renderItem={({ item }) => (
      <ListItem title={item.name} description={item.breed} leftIcon={DogIcon} onPress={open} />
    )}
  />
);

export const Empty: Story = () => (
  <ListLayout
    title="Pets"
    data={[]}
    renderItem={() => null}
    empty={<EmptyState icon={PawPrintIcon} title="No pets yet" action={<Button>Add a pet</Button>} />}
  />
);

export const Loading: Story = () => <ListLayout title="Pets" data={[]} renderItem={() => null} loading />;
