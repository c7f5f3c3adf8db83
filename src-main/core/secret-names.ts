// The one rule for what is a credential: in files, history, logs, previews and commands.
const SECRET_NAME = new RegExp(
  [
    /authorization|cookie|passw(or)?d|passphrase|secret|credential|jwt/,
    /(api|access|private|auth|signing|subscription)[-_. ]?key/,
    /(?<!(page|next|continuation|sync|resume)[-_. ]?)token(?![-_. ]?(url|uri|type|endpoint))/,
    // Only as the last word: `x-auth` holds a credential, and `auth_url` and `author` do not.
    /(^|[-_. ])(o?auth|authentication|bearer|pwd)(-bin)?$/,
    // Only as a header: a message's `session_id` or `signature` is mostly plain data.
    /^(x|grpc)-(.*-)?(session(-?(id|key))?|signature|(app|client|functions|master)-key)(-bin)?$/,
  ]
    .map(({ source }) => source)
    .join("|"),
  "i",
);

/** Whether a header, field or variable of this name probably holds a credential. */
export function isSecretName(name: string): boolean {
  return SECRET_NAME.test(name.trim());
}
