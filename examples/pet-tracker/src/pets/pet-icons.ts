import { BirdIcon } from 'phosphor-react-native/src/icons/Bird';
import { BowlFoodIcon } from 'phosphor-react-native/src/icons/BowlFood';
import { CatIcon } from 'phosphor-react-native/src/icons/Cat';
import { DogIcon } from 'phosphor-react-native/src/icons/Dog';
import { FishIcon } from 'phosphor-react-native/src/icons/Fish';
import { FootprintsIcon } from 'phosphor-react-native/src/icons/Footprints';
import { PawPrintIcon } from 'phosphor-react-native/src/icons/PawPrint';
import { PillIcon } from 'phosphor-react-native/src/icons/Pill';
import { RabbitIcon } from 'phosphor-react-native/src/icons/Rabbit';
import { ScissorsIcon } from 'phosphor-react-native/src/icons/Scissors';

export const TYPE_ICONS = {
  dog: DogIcon,
  cat: CatIcon,
  bird: BirdIcon,
  rabbit: RabbitIcon,
  fish: FishIcon,
  other: PawPrintIcon,
};
export const NEED_ICONS = {
  medication: PillIcon,
  diet: BowlFoodIcon,
  exercise: FootprintsIcon,
  grooming: ScissorsIcon,
};
export const CARE_ICONS = { fed: BowlFoodIcon, walked: FootprintsIcon, medicine: PillIcon };
