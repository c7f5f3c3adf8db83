# Start the server with `wirecall demo`, then check it with `wirecall run` in this folder.
version: 1
name: Demo shop
variables:
  host: 127.0.0.1:50051
  customer: 9007199254740993
  symbol: ACME
defaults:
  address: "grpc://{{host}}"
  deadline: 10
  metadata:
    - { name: x-echo-team, value: payments }
