export * from './dates.js';
export * from './limits.js';
export * from './modes.js';
export * from './names.js';
