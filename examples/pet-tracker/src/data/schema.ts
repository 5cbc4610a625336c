import { collection, defineSchema, file } from 'haversack';
import type { Database, InputOf, RecordOf, RecordWith } from 'haversack';
import { z } from 'zod';

export const PET_TYPES = ['dog', 'cat', 'bird', 'rabbit', 'fish', 'other'] as const;
export const CARE_NEEDS = ['medication', 'diet', 'exercise', 'grooming'] as const;
export const CARE_KINDS = ['fed', 'walked', 'medicine'] as const;

const kilograms = z.number().positive().max(2000);

// Types that every browser can draw. Each device fetches a photo unasked, to have it when the signal is gone.
const photo = file({
  types: ['image/jpeg', 'image/png', 'image/webp'],
  maxBytes: 20_000_000,
  download: 'always',
});

// The table, the server's check and the form all come from this. Messages are translation keys.
const pet = z
  .object({
    name: z.string().trim().min(1, 'pet.errors.name').max(80),
    type: z.enum(PET_TYPES, 'pet.errors.type'),
    photo: photo.optional(),
    breed: z.string().trim().max(80).default(''),
    birthDate: z.iso.date().optional(),
    weight: kilograms.optional(),
    careNeeds: z.array(z.enum(CARE_NEEDS)).default([]),
    medicine: z.string().trim().max(200).default(''),
    tags: z.array(z.string().max(40)).max(20).default([]),
    notes: z.string().max(5000).default(''),
    ownerId: z.string(),
    sample: z.boolean().optional(),
  })
  .refine(({ careNeeds, medicine }) => !careNeeds.includes('medication') || medicine !== '', {
    path: ['medicine'],
    message: 'pet.errors.medicine',
  });

export const weighing = z.object({ petId: z.string(), day: z.iso.date(), weight: kilograms });

const care = z.object({
  petId: z.string(),
  kind: z.enum(CARE_KINDS),
  at: z.date(),
  by: z.string().default(''),
});

export const schema = defineSchema({
  version: 1,
  collections: {
    pets: collection(pet, {
      indexes: [['name'], ['ownerId', 'name']],
      search: ['name', 'breed', 'tags', 'notes'],
      merge: { notes: 'text', tags: 'set', careNeeds: 'set' },
      conflictLog: 'shared',
      priority: 1,
    }),
    weighings: collection(weighing, { indexes: [['petId', 'day']] }),
    care: collection(care, { indexes: [['petId', 'at']] }),
  },
  // A pet's history is written to its space, moves with it and is deleted with it.
  relations: {
    weighings: { pet: { to: 'pets', by: 'petId', inverse: 'weighings', onDelete: 'cascade' } },
    care: { pet: { to: 'pets', by: 'petId', inverse: 'care', onDelete: 'cascade' } },
  },
});

type Collections = typeof schema.collections;

export type PetDatabase = Database<typeof schema>;
export type Pet = RecordOf<Collections['pets']>;
export type ListedPet = RecordWith<Collections['pets'], { _sync: true }>;
export type PetInput = InputOf<Collections['pets']>;
export type Weighing = RecordOf<Collections['weighings']>;
export type Care = RecordOf<Collections['care']>;
