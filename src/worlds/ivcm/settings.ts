import * as z from 'zod';
import { textOfThrown } from '../../actors/thrown.js';
import { fileShape, meshShape } from '../engines/mesh/settings.js';
import { binaryFile, reject, secret, storeLimit } from '../settings.js';
import { readCertificates, readKeyring, type Certificate } from './codec/openpgp/certificate.js';
import { MAX_FILE_BYTES } from './rules.js';

function attempt<T>(read: () => T, context: z.core.$RefinementCtx): T {
  try {
    return read();
  } catch (error) {
    return reject(context, `cannot use this file: ${textOfThrown(error)}`);
  }
}

function secretKeyIn(text: string): Certificate {
  const [own] = readCertificates(Buffer.from(text), 1);
  if (!own.primary.secretKey) throw new Error('expected an armoured secret key');
  return own;
}

export const settings = z.strictObject({
  ...meshShape,
  ...fileShape(1000, MAX_FILE_BYTES),
  key: secret
    .transform((text, context) => attempt(() => secretKeyIn(text.reveal()), context))
    .optional()
    .describe('An armoured OpenPGP secret key with no passphrase; otherwise each start makes one'),
  keyring: binaryFile
    .transform(({ bytes }, context) => attempt(() => readKeyring(bytes), context))
    .optional()
    .describe('The public keys of friends; otherwise anybody is one, and is asked for their key'),
  storeLimit,
});

export type Settings = z.output<typeof settings>;
