/** Reads the CA file into the TLS options that trust it. */
import { X509Certificate } from "node:crypto";
import { readFileSync } from "node:fs";
import { DEFAULT_CIPHERS, type SecureContextOptions } from "node:tls";
import { unavailable } from "../engine-error.js";

const PEM_BLOCK = /-----BEGIN (?:TRUSTED |X509 )?CERTIFICATE-----([^-]*)/g;
/** The identifier of sha1WithRSAEncryption in DER. Node 20 does not say how a certificate is signed. */
const SHA1_WITH_RSA = Buffer.from("06092a864886f70d010105", "hex");

function readBytes(file: string): Buffer {
  try {
    return readFileSync(file);
  } catch (error) {
    throw unavailable("file-error", `Cannot read the CA file ${file} (${(error as NodeJS.ErrnoException).code}).`);
  }
}

/** Takes one certificate in DER, or any number in PEM, which may be indented or saved as UTF-16. */
export function certificatesIn(file: string): X509Certificate[] {
  const bytes = readBytes(file);
  // A CI variable often has its line breaks written as `\n`.
  const text = bytes.toString("latin1").replace(/\0|\\[rn]/g, "");
  const blocks = [...text.matchAll(PEM_BLOCK)].map(([, base64 = ""]) => Buffer.from(base64, "base64"));
  try {
    return (blocks.length > 0 ? blocks : [bytes]).map((der) => new X509Certificate(der));
  } catch {
    const holds = blocks.length > 0 ? "a certificate that is cut off or damaged" : "no PEM or DER certificate";
    throw unavailable("invalid-ca-file", `The CA file ${file} holds ${holds}.`, "Copy it from the engine again.");
  }
}

export function trustIn(file: string): SecureContextOptions {
  const certificates = certificatesIn(file);
  // Engines up to 4.0 sign with SHA-1, which OpenSSL takes only at its lowest level. Public roots are bundled, and
  // several of those are self-signed with SHA-1, so one such certificate among others does not lower the level.
  const signsWithSha1 = certificates.every(({ raw }) => raw.includes(SHA1_WITH_RSA));
  return {
    ca: certificates.map(String),
    // Whoever names an issuing CA trusts it, whether or not its root is in the file.
    allowPartialTrustChain: true,
    ...(signsWithSha1 && { ciphers: `${DEFAULT_CIPHERS}:@SECLEVEL=0` }),
  };
}
