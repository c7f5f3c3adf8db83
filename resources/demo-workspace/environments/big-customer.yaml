# Choose it in the window's top right corner, or with `--env big-customer`.
variables:
  customer: 9223372036854775807
  symbol: BOLT
