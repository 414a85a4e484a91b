/** `text` without the user and the password of any Redis URL in it, which a mistyped command may have led there. */
export function withoutSecrets(text: string): string {
  return text.replace(/(rediss?:\/+).*@/gi, "$1");
}
