import { basename, isAbsolute, join, resolve } from 'node:path';
import { Secret } from '../../worlds/settings.js';
import type { World } from '../../worlds/world.js';
import { InputError } from '../input-error.js';
import { withHome } from '../inputs.js';
import { packagePath } from '../package.js';
import { withPlace } from './misplaced.js';
import { readBytes, readText } from './text-file.js';
import {
  ScenarioError,
  describe,
  propertiesOf,
  validate,
  type JsonSchema,
  type Path,
} from './validate.js';

export const MAX_BINARY_FILE_BYTES = 64 * 1024 * 1024;

export type WrittenSettings = Record<string, unknown>;

export function settingsOf(world: World): [string, JsonSchema][] {
  return propertiesOf(describe(world.settings));
}

/** Replaces each path with its file's content. A secret stays a reference. */
export function withFiles(
  world: World,
  written: WrittenSettings,
  folder: string,
  at: Path,
): WrittenSettings {
  const settings = { ...written };
  for (const [key, { file }] of Object.keys(written).length > 0 ? settingsOf(world) : []) {
    const value = written[key];
    if (!file || typeof value !== 'string' || (file === 'secret' && /^(env|bundled):/.test(value)))
      continue;
    const path = isAbsolute(withHome(value)) ? withHome(value) : join(folder, value);
    const name = basename(path);
    try {
      if (file === 'secret') settings[key] = referenceTo(resolve(path));
      else if (file === 'text') settings[key] = { name, text: readText(path) };
      else
        settings[key] = { name, base64: readBytes(path, MAX_BINARY_FILE_BYTES).toString('base64') };
    } catch (error) {
      throw error instanceof InputError ? new ScenarioError([...at, key], error.message) : error;
    }
  }
  return settings;
}

/** With every default spelled out, so that a later change of default does not change this run. */
export function withDefaults(world: World, written: WrittenSettings): WrittenSettings {
  const defaults = settingsOf(world).filter(([, schema]) => schema.default !== undefined);
  return {
    ...Object.fromEntries(defaults.map(([key, schema]) => [key, schema.default])),
    ...written,
  };
}

export function parseSettings(world: World, written: WrittenSettings, at: Path): object {
  const settings = { ...written };
  const hasText = Object.values(written).some((value) => typeof value === 'string');
  for (const [key, { file }] of hasText ? settingsOf(world) : []) {
    const reference = written[key];
    if (file !== 'secret' || typeof reference !== 'string') continue;
    settings[key] = readSecret(reference);
    // The reference is not repeated: it may be the secret itself, typed by mistake.
    if (!settings[key]) throw new ScenarioError([...at, key], NO_SECRET);
  }
  try {
    return validate(world.settings, settings, at);
  } catch (error) {
    throw withPlace(error, world);
  }
}

const NO_SECRET =
  'expected the path of a file that holds it, or env:NAME for a variable that is set';

/**
 * A bundled scenario's key file is referred to by name, so that it is found wherever the package is
 * installed.
 */
function referenceTo(path: string): string {
  return path === packagePath('sims', basename(path)) ? `bundled:${basename(path)}` : path;
}

export function readSecret(reference: string): Secret | undefined {
  const variable = /^env:(.*)$/.exec(reference)?.[1];
  const bundled = /^bundled:([\w.-]+)$/.exec(reference)?.[1];
  const path = bundled === undefined ? reference : packagePath('sims', bundled);
  try {
    const text = variable === undefined ? readText(path) : process.env[variable];
    return text ? new Secret(text.trim()) : undefined;
  } catch {
    return undefined;
  }
}
