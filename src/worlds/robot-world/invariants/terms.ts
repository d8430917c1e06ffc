import { Breach } from './breach.js';
import { terms, type Ok, type Terms } from './replies.js';
import type { Launch } from './requests.js';
import type { Standard } from './standard.js';

/** The figures of a world: from the settings, or else from the launches so far. */
export interface TermsModel {
  readonly told: Terms | undefined;
  /** No launch tells the most shots of a gun, but each bounds that figure. */
  readonly mostShots: { readonly least: number; readonly most: number };
}

export function termsAtStart({ settings, isBundled }: Standard): TermsModel {
  if (!isBundled) return { told: undefined, mostShots: { least: 0, most: Infinity } };
  const { visibility, shields, shots, reloadTime, repairTime, mineTime } = settings;
  const seconds = { reload: reloadTime / 1000, repair: repairTime / 1000, mine: mineTime / 1000 };
  return { told: { visibility, shields, ...seconds }, mostShots: { least: shots, most: shots } };
}

/** Holds a launch to the figures. Returns them with what it taught, and what its robot is given. */
export function afterLaunch(
  known: TermsModel,
  asked: Launch,
  { data, state }: Ok,
): { terms: TermsModel; shields: number; shots: number } {
  const told = terms.safeParse(data).data;
  for (const key of terms.keyof().options) {
    if (data[key] === undefined) throw new Breach('right-reply', `a launch tells no ${key}`);
    if (known.told && data[key] !== known.told[key]) {
      throw new Breach('right-reply', `a launch tells ${key} ${data[key]}, not ${known.told[key]}`);
    }
  }
  const { least, most } = known.mostShots;
  const shots = Math.min(asked.shots, most, Math.max(least, state.shots ?? 0));
  const mostShots = { least: Math.max(least, shots), most: shots < asked.shots ? shots : most };
  return { terms: { told, mostShots }, shields: Math.min(asked.shields, data.shields ?? 0), shots };
}
