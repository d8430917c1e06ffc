// The command's first file. The build that holds XState, RxJS and zod starts twice as fast, but a
// user's world must share them with the lab, so it gets the build that the library is part of.

const hasWorld = process.argv.some((word) => /^--world(=|$)/.test(word));
await import(new URL(`${hasWorld ? 'library' : 'command'}/main.js`, import.meta.url).href);

export {};
