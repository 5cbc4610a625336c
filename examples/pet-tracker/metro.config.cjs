const { getDefaultConfig } = require('expo/metro-config');

const config = getDefaultConfig(__dirname);
// The address is compiled into the code, and Metro's cache would otherwise keep the last one.
config.cacheVersion += process.env.EXPO_PUBLIC_SERVER_URL ?? '';

module.exports = config;
