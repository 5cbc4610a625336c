import './src/set-up.ts';
import 'expo-router/entry';
