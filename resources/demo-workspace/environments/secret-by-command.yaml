# Every call here carries a secret that a command prints. Wirecall asks for your trust first.
# A real command would be your vault's or your password manager's.
secretCommands:
  api_key: echo demo-key-1234
defaults:
  auth: { type: api-key, name: x-api-key, value: "{{api_key}}" }
