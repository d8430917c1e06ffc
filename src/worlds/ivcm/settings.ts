import * as z from 'zod';
import { textOfThrown } from '../../actors/thrown.js';
import { fileShape, meshShape } from '../engines/mesh/settings.js';
import { binaryFile, reject, secret } from '../settings.js';
import { readCertificates, type Certificate } from './codec/openpgp/certificate.js';
import { MAX_FILE_BYTES } from './rules.js';

function certificatesIn(
  bytes: Buffer,
  context: z.core.$RefinementCtx,
): [Certificate, ...Certificate[]] {
  try {
    return readCertificates(bytes);
  } catch (error) {
    return reject(context, `cannot use this file: ${textOfThrown(error)}`);
  }
}

export const settings = z.strictObject({
  ...meshShape,
  ...fileShape(1000, MAX_FILE_BYTES),
  key: secret
    .transform((text, context) => {
      const [own] = certificatesIn(Buffer.from(text.reveal()), context);
      return own?.primary.secretKey ? own : reject(context, 'expected an armoured secret key');
    })
    .optional()
    .describe('An armoured OpenPGP secret key with no passphrase; otherwise each start makes one'),
  keyring: binaryFile
    .transform(({ bytes }, context) => certificatesIn(bytes, context))
    .optional()
    .describe('The public keys of friends; otherwise anybody is one, and is asked for their key'),
});

export type Settings = z.output<typeof settings>;
