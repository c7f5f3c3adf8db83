// Pure, so that the window can offer them.
export const JWT_ALGORITHMS: string[] = [
  ...["HS", "RS", "PS", "ES"].flatMap((family) =>
    [256, 384, 512].map((bits) => `${family}${bits}`),
  ),
  "EdDSA",
];
