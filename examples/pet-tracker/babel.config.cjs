module.exports = { presets: ['babel-preset-expo', 'haversack/babel'] };
