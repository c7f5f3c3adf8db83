const SECRET_NAME =
  /authorization|cookie|passw(or)?d|passphrase|secret|credential|(api|access|private)[-_. ]?key|jwt|(?<!(page|next|continuation|sync|resume)[-_. ]?)token(?![-_. ]?(url|uri|type|endpoint))/i;

/** Whether a header, field or variable of this name probably holds a credential. */
export function isSecretName(name: string): boolean {
  return SECRET_NAME.test(name);
}
